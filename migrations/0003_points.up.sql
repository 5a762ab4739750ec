-- Total-station and GNSS work: setups, observations and the versions of points.
--
-- Lengths are in the job's unit unless a name ends in _m; angles are degrees.
-- A row with a spelling is the only copy of its source record, and the
-- spelling tells the format's writer how that record was written.

CREATE TABLE survey.setups (
    job_id                 bigint NOT NULL REFERENCES survey.jobs ON DELETE CASCADE,
    seq                    integer NOT NULL,
    line                   integer,
    station                text,
    northing               float8,
    easting                float8,
    elevation              float8,
    unreadable             boolean NOT NULL,
    backsight_line         integer,
    backsight              text,
    azimuth                float8,
    circle                 float8,
    vertical_collimation   float8,
    horizontal_collimation float8,
    ppm                    float8,
    refraction             float8,
    scale                  float8,
    sea_level              boolean NOT NULL,
    PRIMARY KEY (job_id, seq)
);

CREATE TABLE survey.observations (
    job_id              bigint NOT NULL,
    line                integer NOT NULL,
    setup               integer,
    horizontal          float8,
    zenith              float8,
    azimuth             float8,
    slope_distance      float8,
    horizontal_distance float8,
    vertical_distance   float8,
    instrument_height   float8,
    target_height       float8,
    reduced_azimuth     float8,
    local_time          timestamp,
    utc_time            timestamptz,
    set_number          integer,
    station             text,
    target              text,
    kind                text NOT NULL,
    role                text NOT NULL,
    description         text,
    spelling            text,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('observations');

CREATE TABLE survey.point_versions (
    job_id             bigint NOT NULL,
    line               integer NOT NULL,
    is_current         boolean NOT NULL,
    northing           float8,
    easting            float8,
    elevation          float8,
    observed_northing  float8,
    observed_easting   float8,
    observed_elevation float8,
    latitude           float8,
    longitude          float8,
    local_time         timestamp,
    utc_time           timestamptz,
    name_key           text COLLATE "C" NOT NULL,
    name               text NOT NULL,
    description        text,
    source             text NOT NULL,
    standing           text NOT NULL,
    reason             text NOT NULL,
    spelling           text,
    PRIMARY KEY (job_id, name_key, line)
);
CALL survey.belongs_to_job('point_versions');

-- A Bloom filter of each job's point names, in place of a second index above.
CREATE TABLE survey.name_filters (
    job_id bigint PRIMARY KEY REFERENCES survey.jobs ON DELETE CASCADE,
    bits   bytea NOT NULL CHECK (length(bits) > 0)
);
ALTER TABLE survey.name_filters ALTER bits SET STORAGE PLAIN;

CREATE TABLE survey.fixes (
    job_id             bigint NOT NULL,
    line               integer NOT NULL,
    base_line          integer,
    latitude           float8,
    longitude          float8,
    ellipsoid_height_m float8,
    antenna_height_m   float8,
    horizontal_rms_m   float8,
    vertical_rms_m     float8,
    satellites         float8,
    pdop               float8,
    hdop               float8,
    vdop               float8,
    correction_age_s   float8,
    readings           float8,
    local_time         timestamp,
    utc_time           timestamptz,
    is_base            boolean NOT NULL,
    name               text,
    solution           text,
    description        text,
    spelling           text,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('fixes');

CREATE TABLE survey.vectors (
    job_id     bigint NOT NULL,
    line       integer NOT NULL,
    base_line  integer,
    dx_m       float8,
    dy_m       float8,
    dz_m       float8,
    xx_m2      float8,
    yy_m2      float8,
    zz_m2      float8,
    xy_m2      float8,
    xz_m2      float8,
    yz_m2      float8,
    local_time timestamp,
    utc_time   timestamptz,
    name       text,
    base       text,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('vectors');

CREATE TABLE survey.depths (
    job_id          bigint NOT NULL REFERENCES survey.jobs ON DELETE CASCADE,
    line            integer NOT NULL,
    name            text,
    depth           float8,
    water_elevation float8,
    PRIMARY KEY (job_id, line)
);

CREATE TABLE survey.equipment (
    job_id     bigint NOT NULL REFERENCES survey.jobs ON DELETE CASCADE,
    seq        integer NOT NULL,
    line       integer,
    kind       text NOT NULL,
    maker      text,
    model      text,
    serial     text,
    firmware   text,
    local_time timestamp,
    utc_time   timestamptz,
    PRIMARY KEY (job_id, seq)
);
CREATE INDEX ON survey.equipment (serial);

-- The local time, unless it is missing or further from UTC than any zone is.
CREATE FUNCTION survey.best_time(local_time timestamp, utc_time timestamptz) RETURNS timestamp
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN utc_time IS NULL OR local_time - (utc_time AT TIME ZONE 'UTC') BETWEEN '-15 hours' AND '15 hours'
            THEN local_time ELSE utc_time AT TIME ZONE 'UTC' END;

-- Satellite time where a zone makes it local time, else the best time.
CREATE FUNCTION survey.clock_time(local_time timestamp, utc_time timestamptz, time_zone text) RETURNS timestamp
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(utc_time AT TIME ZONE time_zone, survey.best_time(local_time, utc_time));

-- When a record of a job was observed, if it says. Re-dating a job moves all
-- its times by as much as its own.
CREATE FUNCTION survey.survey_time(local_time timestamp, utc_time timestamptz,
    job_local timestamp, job_utc timestamptz, time_zone text, redated_to timestamp) RETURNS timestamp
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN survey.clock_time(local_time, utc_time, time_zone) +
       CASE WHEN redated_to IS NULL THEN interval '0' ELSE redated_to - survey.clock_time(job_local, job_utc, time_zone) END;

-- Sorts point 9 before point 10.
CREATE FUNCTION survey.name_order(name_key text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN name_key <> '' AND ltrim(name_key, '0123456789') = '' AND length(name_key) <= 20
            THEN lpad(name_key, 20, '0') ELSE name_key END;

CREATE VIEW report.point_history AS
SELECT v.job_id, v.name, v.northing, v.easting, v.elevation, j.unit,
       v.northing * j.metres_per_unit AS northing_m, v.easting * j.metres_per_unit AS easting_m,
       v.elevation * j.metres_per_unit AS elevation_m, v.latitude, v.longitude, v.description, v.source, v.line,
       v.name_key,
       coalesce(survey.survey_time(v.local_time, v.utc_time, j.local_time, j.utc_time, j.time_zone, j.redated_to), j.surveyed_at) AS surveyed_at,
       v.is_current, v.reason, v.standing, v.observed_northing, v.observed_easting, v.observed_elevation
FROM survey.point_versions v
JOIN survey.jobs j ON j.id = v.job_id;

COMMENT ON VIEW report.point_history IS 'Every version of every point in every job, with the reason it holds or does not.';
COMMENT ON COLUMN report.point_history.job_id IS 'The job.';
COMMENT ON COLUMN report.point_history.name IS 'The name as recorded.';
COMMENT ON COLUMN report.point_history.northing IS 'In the job''s unit.';
COMMENT ON COLUMN report.point_history.easting IS 'In the job''s unit.';
COMMENT ON COLUMN report.point_history.elevation IS 'In the job''s unit.';
COMMENT ON COLUMN report.point_history.unit IS 'The job''s unit: m, ft or us-ft.';
COMMENT ON COLUMN report.point_history.northing_m IS 'Northing in metres.';
COMMENT ON COLUMN report.point_history.easting_m IS 'Easting in metres.';
COMMENT ON COLUMN report.point_history.elevation_m IS 'Elevation in metres.';
COMMENT ON COLUMN report.point_history.latitude IS 'Degrees north, where a receiver gave it.';
COMMENT ON COLUMN report.point_history.longitude IS 'Degrees east, where a receiver gave it.';
COMMENT ON COLUMN report.point_history.description IS 'The feature code or note.';
COMMENT ON COLUMN report.point_history.source IS 'Stated in the file (keyed, stored, adjusted, station, gnss, deletion) or computed (shot, set, backsight, leveled).';
COMMENT ON COLUMN report.point_history.line IS 'Line in the file.';
COMMENT ON COLUMN report.point_history.name_key IS 'The name as it is compared: all-digit names without leading zeros.';
COMMENT ON COLUMN report.point_history.surveyed_at IS 'When it was observed, or else the job''s date.';
COMMENT ON COLUMN report.point_history.is_current IS 'Whether this version holds within its job.';
COMMENT ON COLUMN report.point_history.reason IS 'Why it holds or does not.';
COMMENT ON COLUMN report.point_history.standing IS 'position, observation (holds only where there is no position) or check (never holds).';
COMMENT ON COLUMN report.point_history.observed_northing IS 'Where the shot fell before its station was moved; NULL if that is the same.';
COMMENT ON COLUMN report.point_history.observed_easting IS 'As observed_northing.';
COMMENT ON COLUMN report.point_history.observed_elevation IS 'As observed_northing.';

CREATE VIEW report.points AS
SELECT job_id, name, northing, easting, elevation, unit, northing_m, easting_m, elevation_m, latitude, longitude,
       description, source, line, name_key, surveyed_at
FROM report.point_history
WHERE is_current AND job_id IN (SELECT id FROM survey.active_jobs);

COMMENT ON VIEW report.points IS 'The winning version of each point in each current job.';
COMMENT ON COLUMN report.points.job_id IS 'The job.';
COMMENT ON COLUMN report.points.name IS 'The name as recorded.';
COMMENT ON COLUMN report.points.northing IS 'In the job''s unit.';
COMMENT ON COLUMN report.points.easting IS 'In the job''s unit.';
COMMENT ON COLUMN report.points.elevation IS 'In the job''s unit.';
COMMENT ON COLUMN report.points.unit IS 'The job''s unit: m, ft or us-ft.';
COMMENT ON COLUMN report.points.northing_m IS 'Northing in metres.';
COMMENT ON COLUMN report.points.easting_m IS 'Easting in metres.';
COMMENT ON COLUMN report.points.elevation_m IS 'Elevation in metres.';
COMMENT ON COLUMN report.points.latitude IS 'Degrees north, where a receiver gave it.';
COMMENT ON COLUMN report.points.longitude IS 'Degrees east, where a receiver gave it.';
COMMENT ON COLUMN report.points.description IS 'The feature code or note.';
COMMENT ON COLUMN report.points.source IS 'Stated in the file (keyed, stored, adjusted, station, gnss, deletion) or computed (shot, set, backsight, leveled).';
COMMENT ON COLUMN report.points.line IS 'Line in the file.';
COMMENT ON COLUMN report.points.name_key IS 'The name as it is compared: all-digit names without leading zeros.';
COMMENT ON COLUMN report.points.surveyed_at IS 'When it was observed, or else the job''s date.';

CREATE VIEW report.setups AS
SELECT s.job_id, s.seq AS setup, s.line, s.station, s.northing, s.easting, s.elevation, j.unit, s.backsight,
       s.azimuth AS backsight_azimuth_deg, s.circle AS backsight_circle_deg, s.scale
FROM survey.setups s
JOIN survey.active_jobs j ON j.id = s.job_id;

COMMENT ON VIEW report.setups IS 'Each occupation of a station in a current job, with its orientation.';
COMMENT ON COLUMN report.setups.job_id IS 'The job.';
COMMENT ON COLUMN report.setups.setup IS 'Position in the job, from 1. A new backsight starts a new setup.';
COMMENT ON COLUMN report.setups.line IS 'Line of the station record.';
COMMENT ON COLUMN report.setups.station IS 'The point occupied.';
COMMENT ON COLUMN report.setups.northing IS 'As the station record states it, in the job''s unit.';
COMMENT ON COLUMN report.setups.easting IS 'As northing.';
COMMENT ON COLUMN report.setups.elevation IS 'As northing.';
COMMENT ON COLUMN report.setups.unit IS 'The job''s unit.';
COMMENT ON COLUMN report.setups.backsight IS 'The point sighted for orientation.';
COMMENT ON COLUMN report.setups.backsight_azimuth_deg IS 'The azimuth recorded for the backsight.';
COMMENT ON COLUMN report.setups.backsight_circle_deg IS 'The circle reading on the backsight.';
COMMENT ON COLUMN report.setups.scale IS 'Scale factor for horizontal distances.';

CREATE VIEW report.observations AS
SELECT o.job_id, o.line, o.station, o.target, o.slope_distance * j.metres_per_unit AS slope_distance_m,
       o.zenith AS zenith_deg, o.horizontal AS horizontal_deg, coalesce(o.reduced_azimuth, o.azimuth) AS azimuth_deg,
       o.horizontal_distance * j.metres_per_unit AS horizontal_distance_m,
       o.vertical_distance * j.metres_per_unit AS vertical_distance_m,
       o.instrument_height * j.metres_per_unit AS instrument_height_m,
       o.target_height * j.metres_per_unit AS target_height_m,
       o.kind, o.role, o.setup, o.set_number, o.description,
       survey.survey_time(o.local_time, o.utc_time, j.local_time, j.utc_time, j.time_zone, j.redated_to) AS observed_at
FROM survey.observations o
JOIN survey.active_jobs j ON j.id = o.job_id;

COMMENT ON VIEW report.observations IS 'Each pointing from a station to a target in a current job, as measured.';
COMMENT ON COLUMN report.observations.job_id IS 'The job.';
COMMENT ON COLUMN report.observations.line IS 'Line in the file.';
COMMENT ON COLUMN report.observations.station IS 'The point occupied.';
COMMENT ON COLUMN report.observations.target IS 'The point sighted.';
COMMENT ON COLUMN report.observations.slope_distance_m IS 'NULL for an angle-only reading.';
COMMENT ON COLUMN report.observations.zenith_deg IS 'Down from the zenith; over 180 on face 2.';
COMMENT ON COLUMN report.observations.horizontal_deg IS 'The clockwise circle reading.';
COMMENT ON COLUMN report.observations.azimuth_deg IS 'Clockwise from grid north, after orientation.';
COMMENT ON COLUMN report.observations.horizontal_distance_m IS 'Only where the record gives it.';
COMMENT ON COLUMN report.observations.vertical_distance_m IS 'Only where the record gives it.';
COMMENT ON COLUMN report.observations.instrument_height_m IS 'Above the station.';
COMMENT ON COLUMN report.observations.target_height_m IS 'Above the target point.';
COMMENT ON COLUMN report.observations.kind IS 'How far the collector had reduced it: raw, mark-to-mark or reduced.';
COMMENT ON COLUMN report.observations.role IS 'shot, backsight, foresight (of a set) or ignored.';
COMMENT ON COLUMN report.observations.setup IS 'Its setup in report.setups.';
COMMENT ON COLUMN report.observations.set_number IS 'Pointings that are meaned together share a number.';
COMMENT ON COLUMN report.observations.description IS 'The feature code or note.';
COMMENT ON COLUMN report.observations.observed_at IS 'When, if the file says.';

CREATE VIEW report.gnss_positions AS
SELECT f.job_id, f.name, f.line, f.is_base, f.base_line, f.latitude, f.longitude, f.ellipsoid_height_m, f.antenna_height_m,
       f.solution, f.horizontal_rms_m, f.vertical_rms_m, f.satellites, f.pdop, f.hdop, f.vdop,
       f.correction_age_s, f.readings, f.description, f.utc_time AS observed_utc, f.local_time AS observed_local
FROM survey.fixes f
JOIN survey.active_jobs j ON j.id = f.job_id;

COMMENT ON VIEW report.gnss_positions IS 'Each GNSS shot and base position in a current job, with its quality.';
COMMENT ON COLUMN report.gnss_positions.job_id IS 'The job.';
COMMENT ON COLUMN report.gnss_positions.name IS 'The point or base.';
COMMENT ON COLUMN report.gnss_positions.line IS 'Line in the file.';
COMMENT ON COLUMN report.gnss_positions.is_base IS 'Whether this is a base station.';
COMMENT ON COLUMN report.gnss_positions.base_line IS 'Line of the base in use. Base names repeat; lines do not.';
COMMENT ON COLUMN report.gnss_positions.latitude IS 'Degrees north.';
COMMENT ON COLUMN report.gnss_positions.longitude IS 'Degrees east.';
COMMENT ON COLUMN report.gnss_positions.ellipsoid_height_m IS 'As recorded: usually at the phase centre.';
COMMENT ON COLUMN report.gnss_positions.antenna_height_m IS 'From the mark to where ellipsoid_height_m refers.';
COMMENT ON COLUMN report.gnss_positions.solution IS 'fixed, float, differential, autonomous or other.';
COMMENT ON COLUMN report.gnss_positions.horizontal_rms_m IS 'The receiver''s estimate.';
COMMENT ON COLUMN report.gnss_positions.vertical_rms_m IS 'The receiver''s estimate.';
COMMENT ON COLUMN report.gnss_positions.satellites IS 'Satellites used; a mean if readings were averaged.';
COMMENT ON COLUMN report.gnss_positions.pdop IS 'Dilution of precision in position.';
COMMENT ON COLUMN report.gnss_positions.hdop IS 'Dilution of precision in plan.';
COMMENT ON COLUMN report.gnss_positions.vdop IS 'Dilution of precision in height.';
COMMENT ON COLUMN report.gnss_positions.correction_age_s IS 'Age of the corrections.';
COMMENT ON COLUMN report.gnss_positions.readings IS 'How many readings were averaged.';
COMMENT ON COLUMN report.gnss_positions.description IS 'The feature code or note.';
COMMENT ON COLUMN report.gnss_positions.observed_utc IS 'By satellite time.';
COMMENT ON COLUMN report.gnss_positions.observed_local IS 'By the collector''s clock.';

CREATE VIEW report.gnss_vectors AS
SELECT v.job_id, v.name, v.line, v.base, v.base_line, v.dx_m, v.dy_m, v.dz_m,
       sqrt(v.dx_m ^ 2 + v.dy_m ^ 2 + v.dz_m ^ 2) AS length_m,
       v.xx_m2, v.yy_m2, v.zz_m2, v.xy_m2, v.xz_m2, v.yz_m2, v.utc_time AS observed_utc
FROM survey.vectors v
JOIN survey.active_jobs j ON j.id = v.job_id;

COMMENT ON VIEW report.gnss_vectors IS 'Each GNSS baseline in a current job: earth-centred, earth-fixed, from base to rover.';
COMMENT ON COLUMN report.gnss_vectors.job_id IS 'The job.';
COMMENT ON COLUMN report.gnss_vectors.name IS 'The rover point.';
COMMENT ON COLUMN report.gnss_vectors.line IS 'Line in the file.';
COMMENT ON COLUMN report.gnss_vectors.base IS 'The base''s name.';
COMMENT ON COLUMN report.gnss_vectors.base_line IS 'Line of the base in report.gnss_positions.';
COMMENT ON COLUMN report.gnss_vectors.dx_m IS 'X component.';
COMMENT ON COLUMN report.gnss_vectors.dy_m IS 'Y component.';
COMMENT ON COLUMN report.gnss_vectors.dz_m IS 'Z component.';
COMMENT ON COLUMN report.gnss_vectors.length_m IS 'Length of the baseline.';
COMMENT ON COLUMN report.gnss_vectors.xx_m2 IS 'Variance of X.';
COMMENT ON COLUMN report.gnss_vectors.yy_m2 IS 'Variance of Y.';
COMMENT ON COLUMN report.gnss_vectors.zz_m2 IS 'Variance of Z.';
COMMENT ON COLUMN report.gnss_vectors.xy_m2 IS 'Covariance of X and Y.';
COMMENT ON COLUMN report.gnss_vectors.xz_m2 IS 'Covariance of X and Z.';
COMMENT ON COLUMN report.gnss_vectors.yz_m2 IS 'Covariance of Y and Z.';
COMMENT ON COLUMN report.gnss_vectors.observed_utc IS 'By satellite time.';

CREATE VIEW report.depths AS
SELECT d.job_id, d.name, d.line, d.depth * j.metres_per_unit AS depth_m,
       d.water_elevation * j.metres_per_unit AS water_elevation_m
FROM survey.depths d
JOIN survey.active_jobs j ON j.id = d.job_id;

COMMENT ON VIEW report.depths IS 'Echo sounder readings stored with the points of a current collector job.';
COMMENT ON COLUMN report.depths.job_id IS 'The job.';
COMMENT ON COLUMN report.depths.name IS 'The point.';
COMMENT ON COLUMN report.depths.line IS 'Line in the file.';
COMMENT ON COLUMN report.depths.depth_m IS 'Depth of water.';
COMMENT ON COLUMN report.depths.water_elevation_m IS 'Elevation of the water surface, if recorded.';
