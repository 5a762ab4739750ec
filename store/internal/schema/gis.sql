-- Schema gis: geometry for QGIS and the like. It is no migration, because
-- nothing else may need PostGIS. The search path holds PostGIS's own schema.

CREATE SCHEMA IF NOT EXISTS gis;
COMMENT ON SCHEMA gis IS 'Views with PostGIS geometry, made by fieldbook db gis.';

-- The length of a grid's unit; NULL if the code is not that of a grid.
CREATE OR REPLACE FUNCTION gis.metres_per_unit(epsg integer) RETURNS float8 LANGUAGE sql STABLE STRICT
RETURN (
    SELECT coalesce(substring(proj4text FROM '\+to_meter=([0-9.]+)')::float8, survey.metres_per(substring(proj4text FROM '\+units=(\S+)')))
    FROM spatial_ref_sys
    WHERE srid = epsg AND proj4text !~ '\+proj=(longlat|geocent)|\+axis='
);

-- A point on a grid, in that grid's own unit.
CREATE OR REPLACE FUNCTION gis.grid_point(epsg integer, northing_m float8, easting_m float8) RETURNS geometry LANGUAGE sql STABLE STRICT
RETURN (SELECT ST_SetSRID(ST_MakePoint(easting_m / unit, northing_m / unit), epsg) FROM gis.metres_per_unit(epsg) unit);

-- Longitude and latitude on WGS 84. A point that is off the grid gives NULL,
-- so that one job on assumed coordinates cannot make a whole layer fail.
CREATE OR REPLACE FUNCTION gis.degrees(epsg integer, northing_m float8, easting_m float8) RETURNS point
LANGUAGE plpgsql STABLE STRICT SET search_path FROM CURRENT AS $$
BEGIN
    RETURN ST_Transform(gis.grid_point(epsg, northing_m, easting_m), 4326)::point;
EXCEPTION WHEN internal_error THEN
    RETURN NULL;
END
$$;

CREATE OR REPLACE VIEW gis.project_points AS
SELECT row_number() OVER (ORDER BY project, name) AS id, project, name, description, northing_m, easting_m, elevation_m,
       job_id, source, surveyed_at, is_pinned,
       ST_SetSRID(coalesce(gis.degrees(epsg, northing_m, easting_m), point(longitude, latitude))::geometry, 4326)::geometry(Point, 4326) AS geom,
       doubt, epsg_warning
FROM report.project_points
JOIN report.projects USING (project);
COMMENT ON VIEW gis.project_points IS 'report.project_points on WGS 84: by the project''s EPSG code, else by the receiver''s own position.';

CREATE OR REPLACE VIEW gis.project_grid_points AS
SELECT row_number() OVER (ORDER BY project, name) AS id, project, name, description, elevation_m, job_id, source, surveyed_at, is_pinned,
       gis.grid_point(epsg, northing_m, easting_m) AS geom, doubt, epsg_warning
FROM report.project_points
JOIN report.projects USING (project)
WHERE epsg IS NOT NULL;
COMMENT ON VIEW gis.project_grid_points IS 'The points of each project that has an EPSG code, untransformed on that grid.';

CREATE OR REPLACE VIEW gis.gnss_positions AS
SELECT (job_id << 32) + line AS id, job_id, line, name, description, is_base, solution, ellipsoid_height_m, horizontal_rms_m, vertical_rms_m,
       observed_utc, ST_SetSRID(ST_MakePoint(longitude, latitude), 4326)::geometry(Point, 4326) AS geom
FROM report.gnss_positions
WHERE latitude + longitude IS NOT NULL;
COMMENT ON VIEW gis.gnss_positions IS 'report.gnss_positions on WGS 84.';

CREATE OR REPLACE VIEW gis.soundings AS
SELECT (job_id << 32) + trace AS id, job_id, trace, recorded_at, depth_m, elevation_m,
       ST_SetSRID(ST_MakePoint(longitude, latitude), 4326)::geometry(Point, 4326) AS geom
FROM report.soundings
WHERE latitude + longitude IS NOT NULL;
COMMENT ON VIEW gis.soundings IS 'report.soundings on WGS 84.';

-- Checks the EPSG codes that were set before there was PostGIS.
SELECT survey.review_project(id) FROM archive.projects WHERE epsg IS NOT NULL;

CALL survey.open_views();
