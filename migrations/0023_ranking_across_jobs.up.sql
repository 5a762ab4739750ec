-- Doubt reaches the views of points.

CREATE OR REPLACE VIEW report.jobs AS
SELECT j.id AS job_id, p.name AS project, j.name, j.format, archive.file_name(j.file_id) AS file_name,
       encode(f.sha256, 'hex') AS sha256, j.surveyed_at, j.superseded_by,
       j.kind, j.dialect, j.unit, j.angle_unit, j.encoding, j.record_count, j.point_count, j.observation_count,
       j.file_id, r.errors - survey.findings_elsewhere(j.file_id, j.id, 'error', r.errors) AS errors,
       r.warnings - survey.findings_elsewhere(j.file_id, j.id, 'warning', r.warnings) + j.warnings_change AS warnings,
       r.parser AS parser_version,
       j.withdrawn, j.redated_to IS NOT NULL AS redated, j.integrity
FROM survey.jobs j
-- Every job has these two, but only a left join is skipped when nothing needs it.
LEFT JOIN archive.files f ON f.id = j.file_id
LEFT JOIN survey.readings r ON r.file_id = j.file_id
LEFT JOIN archive.memberships m ON m.job_id = j.id
LEFT JOIN archive.projects p ON p.id = m.project_id;

COMMENT ON COLUMN report.jobs.integrity IS 'verified if it passed its checksum, damaged if it failed, cut-off if the transfer stopped inside it; NULL if the file proves nothing.';

CREATE OR REPLACE VIEW report.point_history AS
SELECT v.job_id, v.name, v.northing, v.easting, v.elevation, j.unit,
       v.northing * j.metres_per_unit AS northing_m, v.easting * j.metres_per_unit AS easting_m,
       v.elevation * j.metres_per_unit AS elevation_m, v.latitude, v.longitude, v.description, v.source, v.line,
       v.name_key,
       coalesce(survey.survey_time(v.local_time, v.utc_time, j.local_time, j.utc_time, j.time_zone, j.redated_to), j.surveyed_at) AS surveyed_at,
       v.is_current, v.reason, v.standing, v.observed_northing, v.observed_easting, v.observed_elevation, v.doubt
FROM survey.point_versions v
JOIN survey.jobs j ON j.id = v.job_id;

CREATE OR REPLACE VIEW report.points AS
SELECT job_id, name, northing, easting, elevation, unit, northing_m, easting_m, elevation_m, latitude, longitude,
       description, source, line, name_key, surveyed_at, doubt
FROM report.point_history
WHERE is_current AND job_id IN (SELECT id FROM survey.active_jobs);

CREATE OR REPLACE VIEW report.projects AS
SELECT p.name AS project, p.horizontal_tolerance_m, p.vertical_tolerance_m, coalesce(p.unit, jobs.unit, 'm') AS unit,
       p.time_zone, p.epsg, jobs.count AS job_count, jobs.first AS first_surveyed_at, jobs.last AS last_surveyed_at
FROM archive.projects p,
LATERAL (
    SELECT count(*), min(j.surveyed_at) AS first, max(j.surveyed_at) AS last,
           CASE WHEN count(DISTINCT j.unit) FILTER (WHERE j.work = 'collector') = 1
                THEN min(j.unit) FILTER (WHERE j.work = 'collector') END AS unit
    FROM archive.memberships m
    JOIN survey.active_jobs j ON j.id = m.job_id
    WHERE m.project_id = p.id
) jobs;

CREATE OR REPLACE VIEW survey.project_versions AS
SELECT p.name AS project, v.name_key AS name, v.job_id, v.line, v.name AS recorded_name,
       v.northing, v.easting, v.elevation, j.unit, v.northing * j.metres_per_unit AS northing_m,
       v.easting * j.metres_per_unit AS easting_m, v.elevation * j.metres_per_unit AS elevation_m,
       v.latitude, v.longitude, v.description, v.source, v.standing,
       coalesce(survey.survey_time(v.local_time, v.utc_time, j.local_time, j.utc_time, j.time_zone, j.redated_to), j.surveyed_at) AS surveyed_at,
       survey.strength(v.standing, v.northing, v.easting) AS strength, j.content_key,
       v.is_current AS holds_in_job, v.reason, j.superseded_by, j.withdrawn,
       NULL::timestamp AS pinned_at, NULL::timestamp AS released_at, p.horizontal_tolerance_m, p.vertical_tolerance_m, v.doubt
FROM archive.projects p
-- OFFSET 0 picks the project's jobs first. Left free, the planner may look for
-- a rare name in every job of the archive.
CROSS JOIN LATERAL (
    SELECT j.id, j.unit, j.metres_per_unit, j.local_time, j.utc_time, j.time_zone, j.redated_to, j.surveyed_at,
           j.content_key, j.superseded_by, j.withdrawn
    FROM archive.memberships m JOIN survey.jobs j ON j.id = m.job_id
    WHERE m.project_id = p.id OFFSET 0) j
JOIN survey.point_versions v ON v.job_id = j.id
UNION ALL
SELECT p.name, n.name_key, n.job_id, n.line, d.point,
       n.northing, n.easting, n.elevation, n.unit, n.northing * survey.metres_per(n.unit),
       n.easting * survey.metres_per(n.unit), n.elevation * survey.metres_per(n.unit),
       n.latitude, n.longitude, n.description, 'pin', 'pin', n.surveyed_at, 0, NULL,
       n.released_by IS NULL,
       CASE WHEN n.released_by IS NULL THEN format('pinned by %s: %s', d.decided_by, d.reason)
            ELSE format('a pin that %s released: %s', r.decided_by, r.reason) END,
       NULL, false,
       d.decided_at AT TIME ZONE coalesce(p.time_zone, 'UTC'), r.decided_at AT TIME ZONE coalesce(p.time_zone, 'UTC'),
       p.horizontal_tolerance_m, p.vertical_tolerance_m, NULL
FROM archive.projects p
JOIN archive.pins n ON n.project_id = p.id
JOIN archive.decisions d ON d.id = n.decision_id
LEFT JOIN archive.decisions r ON r.id = n.released_by;

CREATE OR REPLACE VIEW survey.project_contenders AS
SELECT * FROM survey.project_versions WHERE holds_in_job AND superseded_by IS NULL AND NOT withdrawn;

CREATE OR REPLACE VIEW report.project_points AS
SELECT DISTINCT ON (project, name)
       project, name, job_id, line, northing, easting, elevation, unit, northing_m, easting_m, elevation_m,
       latitude, longitude, description, source, surveyed_at, standing = 'pin' AS is_pinned, doubt
FROM survey.project_contenders
ORDER BY project, name, strength, surveyed_at DESC NULLS LAST, northing_m, easting_m, elevation_m, content_key;

CREATE OR REPLACE FUNCTION report.project_points_as_of(project text, day date) RETURNS SETOF report.project_points
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog
BEGIN ATOMIC
    WITH known AS (
        SELECT v.*, max(v.line) FILTER (WHERE v.source = 'deletion') OVER (PARTITION BY v.name, v.job_id) AS deleted_on
        FROM survey.project_versions v
        WHERE v.project = project_points_as_of.project AND v.superseded_by IS NULL AND NOT v.withdrawn
          AND coalesce(v.pinned_at, v.surveyed_at, '-infinity') < day + 1 AND coalesce(v.released_at, 'infinity') >= day + 1
    ), held AS (
        SELECT DISTINCT ON (name, job_id) * FROM known
        WHERE standing = 'pin' OR standing <> 'check' AND line > coalesce(deleted_on, 0)
        ORDER BY name, job_id, standing <> 'pin', holds_in_job DESC, strength, line DESC
    )
    SELECT DISTINCT ON (name)
           held.project, name, job_id, line, northing, easting, elevation, unit, northing_m, easting_m, elevation_m,
           latitude, longitude, description, source, surveyed_at, standing = 'pin', doubt
    FROM held
    ORDER BY name, strength, surveyed_at DESC NULLS LAST, northing_m, easting_m, elevation_m, content_key;
END;

CREATE OR REPLACE VIEW report.project_point_history AS
SELECT project, name, job_id, line, recorded_name, northing, easting, elevation, unit, northing_m, easting_m, elevation_m,
       latitude, longitude, description, source, standing, surveyed_at, contends AND place = 1 AS is_current,
       northing_m - won_northing_m AS shift_northing_m, easting_m - won_easting_m AS shift_easting_m,
       sqrt((northing_m - won_northing_m) ^ 2 + (easting_m - won_easting_m) ^ 2) AS shift_horizontal_m,
       elevation_m - won_elevation_m AS shift_vertical_m,
       CASE WHEN standing = 'pin' THEN reason
            WHEN withdrawn THEN 'its job is withdrawn'
            WHEN superseded_by IS NOT NULL THEN 'its job is superseded'
            WHEN NOT holds_in_job THEN reason
            WHEN place = 1 AND strength = 1 THEN 'the latest position in the project'
            WHEN place = 1 AND strength = 2 THEN 'the latest observation of a point with no position in the project'
            WHEN place = 1 THEN 'the latest version of a point with no grid position in the project'
            WHEN won_strength = 0 THEN 'a pin holds the point'
            WHEN strength > won_strength AND strength = 3 THEN 'gives no grid position'
            WHEN strength > won_strength THEN 'an observation does not move a position'
            WHEN surveyed_at IS NOT DISTINCT FROM won_at THEN 'no older than the winner; the tie is broken on content'
            WHEN surveyed_at IS NULL THEN 'undated, so it counts as the oldest'
            ELSE 'replaced by a later survey' END AS reason,
       place AS rank, superseded_by, doubt
FROM (
    SELECT *, row_number() OVER ranked AS place,
           first_value(northing_m * CASE WHEN contends THEN 1 END) OVER ranked AS won_northing_m,
           first_value(easting_m * CASE WHEN contends THEN 1 END) OVER ranked AS won_easting_m,
           first_value(elevation_m * CASE WHEN contends THEN 1 END) OVER ranked AS won_elevation_m,
           first_value(strength) OVER ranked AS won_strength, first_value(surveyed_at) OVER ranked AS won_at
    FROM (SELECT *, holds_in_job AND superseded_by IS NULL AND NOT withdrawn AS contends FROM survey.project_versions) v
    WINDOW ranked AS (
        PARTITION BY project, name
        ORDER BY contends DESC, strength, surveyed_at DESC NULLS LAST, northing_m, easting_m, elevation_m, content_key, line DESC, pinned_at DESC
        ROWS UNBOUNDED PRECEDING)
) v;

CREATE OR REPLACE VIEW report.point_conflicts AS
SELECT project, name, job_id, line, northing_m, easting_m, elevation_m, description, source, surveyed_at,
       shift_horizontal_m, shift_vertical_m, winner_job_id, winner_northing_m, winner_easting_m, winner_elevation_m, is_pinned,
       (SELECT doubt FROM report.point_history h WHERE (h.job_id, h.name_key, h.line) = (v.job_id, v.name, v.line)) AS doubt, NOT is_pinned AS is_open
FROM (
    SELECT *, first_value(job_id) OVER ranked AS winner_job_id, first_value(strength) OVER ranked = 0 AS is_pinned,
           first_value(northing_m) OVER ranked AS winner_northing_m, first_value(easting_m) OVER ranked AS winner_easting_m,
           first_value(elevation_m) OVER ranked AS winner_elevation_m,
           sqrt((northing_m - first_value(northing_m) OVER ranked) ^ 2 + (easting_m - first_value(easting_m) OVER ranked) ^ 2) AS shift_horizontal_m,
           nullif(elevation_m, 0) - nullif(first_value(elevation_m) OVER ranked, 0) AS shift_vertical_m
    FROM survey.project_comparisons
    WHERE NOT astray
    WINDOW ranked AS (
        PARTITION BY project, name
        ORDER BY strength, surveyed_at DESC NULLS LAST, northing_m, easting_m, elevation_m, content_key ROWS UNBOUNDED PRECEDING)
) v
-- The margin keeps a shift of just the tolerance within it, in spite of rounding.
WHERE shift_horizontal_m > horizontal_tolerance_m + 1e-7 OR abs(shift_vertical_m) > vertical_tolerance_m + 1e-7;

COMMENT ON COLUMN report.point_history.doubt IS 'The code of the finding that says why its coordinates may be wrong; NULL if it is sound.';
COMMENT ON COLUMN report.points.doubt IS 'The code of the finding that says why its coordinates may be wrong; NULL if it is sound.';
COMMENT ON COLUMN report.project_points.doubt IS 'The code of the finding that says why its coordinates may be wrong; NULL if it is sound.';
COMMENT ON COLUMN report.project_point_history.doubt IS 'The code of the finding that says why its coordinates may be wrong; NULL if it is sound.';
COMMENT ON COLUMN report.point_conflicts.doubt IS 'The code of the finding that says why its coordinates may be wrong; NULL if it is sound.';
COMMENT ON COLUMN report.point_conflicts.is_open IS 'Whether no pin has settled it.';
