-- Differential leveling: what was observed, and what reduction made of it.
--
-- Lengths are metres and temperatures Celsius, whatever the file used; the
-- values as keyed are in survey.records. Rows refer to each other by their line
-- in the file, and heading is the line of a row's leveling line.

-- Old records may lack the day, or the month and day, which a date cannot say.
CREATE DOMAIN survey.partial_date AS integer CHECK (VALUE BETWEEN 10000 AND 99991231);
COMMENT ON DOMAIN survey.partial_date IS 'ccyymmdd, with 00 for a month or day that is not known.';

CREATE FUNCTION survey.first_day(d integer) RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN make_date(d / 10000, greatest(d / 100 % 100, 1), greatest(d % 100, 1));

CREATE FUNCTION survey.as_known(d integer) RETURNS text LANGUAGE sql STABLE PARALLEL SAFE
RETURN to_char(survey.first_day(d)::timestamp,
               CASE WHEN d % 10000 = 0 THEN 'YYYY' WHEN d % 100 = 0 THEN 'YYYY-MM' ELSE 'YYYY-MM-DD' END);

CREATE TABLE survey.level_lines (
    job_id           bigint NOT NULL REFERENCES survey.jobs ON DELETE CASCADE,
    line             integer NOT NULL,
    accession        text,
    part             text,
    title            text,
    releveling       boolean NOT NULL,
    began            survey.partial_date,
    ended            survey.partial_date,
    tolerance_factor float8,
    order_class      text,
    double_run       boolean NOT NULL,
    rejection_method text,
    states           text,
    chief            text,
    agency           text,
    datum            text,
    PRIMARY KEY (job_id, line)
);

CREATE TABLE survey.marks (
    job_id           bigint NOT NULL,
    line             integer NOT NULL,
    heading          integer NOT NULL,
    ssn              integer NOT NULL,
    distance_m       float8,
    distance_step_m  float8,
    elevation_m      float8,
    elevation_step_m float8,
    latitude         float8,
    longitude        float8,
    designation      text,
    pid              text,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('marks');
CREATE INDEX ON survey.marks (pid) WHERE pid IS NOT NULL;

CREATE TABLE survey.equipment_sets (
    job_id               bigint NOT NULL REFERENCES survey.jobs ON DELETE CASCADE,
    line                 integer NOT NULL,
    heading              integer NOT NULL,
    observed_on          survey.partial_date,
    level_code           integer,
    level_serial         text,
    rod1_code            integer,
    rod1_serial          text,
    rod2_code            integer,
    rod2_serial          text,
    micrometer           boolean NOT NULL,
    instrument_height_m  float8,
    upper_probe_m        float8,
    middle_probe_m       float8,
    lower_probe_m        float8,
    collimation_mm_per_m float8,
    tested_local         timestamp,
    tested_utc           timestamptz,
    PRIMARY KEY (job_id, line)
);

-- Runnings, and river or valley crossings.
CREATE TABLE survey.runnings (
    job_id       bigint NOT NULL,
    line         integer NOT NULL,
    heading      integer NOT NULL,
    set_line     integer,
    from_ssn     integer NOT NULL,
    to_ssn       integer NOT NULL CHECK (to_ssn <> from_ssn),
    observed_on  survey.partial_date,
    start_local  timestamp,
    start_utc    timestamptz,
    end_local    timestamp,
    end_utc      timestamptz,
    start_air_c  float8,
    end_air_c    float8,
    wind_code    float8,
    sun_code     float8,
    setups       float8,
    back_stadia  float8,
    fore_stadia  float8,
    length_m     float8,
    imbalance_m  float8,
    difference_m float8 NOT NULL,
    crossing     boolean NOT NULL,
    half_stadia  boolean NOT NULL,
    observer     text,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('runnings');

CREATE TABLE survey.running_corrections (
    job_id             bigint NOT NULL,
    line               integer NOT NULL,
    running_line       integer NOT NULL,
    refraction_mm      float8,
    rod_mm             float8,
    upper_c            float8,
    middle_c           float8,
    lower_c            float8,
    partial_refraction float8,
    predicted          boolean NOT NULL,
    rejected_by        text CHECK (rejected_by IN ('field', 'office')),
    PRIMARY KEY (job_id, running_line)
);
CALL survey.belongs_to_job('running_corrections');

-- The next four tables depend on equipment that any job may have stated. The
-- formulas are in Go, where check needs them too, and store rewrites these rows
-- in the transaction that changes the equipment.
CREATE TABLE survey.reduced_runnings (
    job_id         bigint NOT NULL,
    line           integer NOT NULL,
    section_line   integer NOT NULL,
    length_m       float8,
    imbalance_m    float8,
    scale_mm       float8,
    temperature_mm float8,
    collimation_mm float8,
    refraction_mm  float8,
    corrected_m    float8,
    orthometric_mm float8,
    forward        boolean NOT NULL,
    outlier        boolean NOT NULL,
    not_applied    text,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('reduced_runnings');

CREATE TABLE survey.sections (
    job_id           bigint NOT NULL,
    seq              integer NOT NULL,
    line             integer NOT NULL,
    heading          integer NOT NULL,
    from_ssn         integer NOT NULL,
    to_ssn           integer NOT NULL,
    forward_count    integer NOT NULL,
    backward_count   integer NOT NULL,
    length_m         float8,
    mean_m           float8,
    corrected_m      float8,
    orthometric_mm   float8,
    misclosure_mm    float8,
    tolerance_mm     float8,
    within_tolerance boolean,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('sections');
CREATE INDEX ON survey.sections (job_id) WHERE NOT within_tolerance;

CREATE TABLE survey.carried_marks (
    job_id         bigint NOT NULL,
    line           integer NOT NULL,
    section_line   integer,
    accumulated_m  float8,
    carried_m      float8,
    corrected_m    float8,
    orthometric_mm float8,
    spur           boolean NOT NULL,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('carried_marks');

CREATE TABLE survey.level_loops (
    job_id           bigint NOT NULL,
    line             integer NOT NULL,
    ssns             integer[] NOT NULL,
    length_m         float8,
    misclosure_mm    float8,
    corrected_mm     float8,
    tolerance_mm     float8,
    within_tolerance boolean,
    PRIMARY KEY (job_id, line)
);
CALL survey.belongs_to_job('level_loops');

CREATE VIEW report.level_lines AS
SELECT l.job_id, l.line, l.accession, l.part, l.title, l.releveling, survey.as_known(l.began) AS began,
       survey.as_known(l.ended) AS ended, l.tolerance_factor AS tolerance_mm_per_root_km, l.order_class, l.double_run,
       l.rejection_method, l.states, l.chief, l.agency, l.datum
FROM survey.level_lines l;

COMMENT ON VIEW report.level_lines IS 'The leveling lines of each job.';
COMMENT ON COLUMN report.level_lines.job_id IS 'The job.';
COMMENT ON COLUMN report.level_lines.line IS 'Line in the file where it begins; other views call this heading_line.';
COMMENT ON COLUMN report.level_lines.accession IS 'Accession number, such as L22024.';
COMMENT ON COLUMN report.level_lines.part IS 'Part number.';
COMMENT ON COLUMN report.level_lines.title IS 'Its title records, joined.';
COMMENT ON COLUMN report.level_lines.releveling IS 'Whether it levels an established line again.';
COMMENT ON COLUMN report.level_lines.began IS 'When field work began, as far as it is known: 1999-11-10, 1999-11 or 1999.';
COMMENT ON COLUMN report.level_lines.ended IS 'When field work ended, as far as it is known.';
COMMENT ON COLUMN report.level_lines.tolerance_mm_per_root_km IS 'The misclosure that a section of one kilometre may have.';
COMMENT ON COLUMN report.level_lines.order_class IS 'Order and class: 11 is first order, class I.';
COMMENT ON COLUMN report.level_lines.double_run IS 'Whether each section is to be run both ways.';
COMMENT ON COLUMN report.level_lines.rejection_method IS '1948 or halperin, if stated.';
COMMENT ON COLUMN report.level_lines.states IS 'Codes of the states or countries it passes.';
COMMENT ON COLUMN report.level_lines.chief IS 'Initials of the chief of party.';
COMMENT ON COLUMN report.level_lines.agency IS 'Who observed it.';
COMMENT ON COLUMN report.level_lines.datum IS 'Datum of the starting elevation.';

CREATE VIEW report.bench_marks AS
SELECT m.job_id, m.ssn, m.designation, m.pid, m.elevation_m, m.latitude, m.longitude, m.line
FROM (SELECT DISTINCT ON (job_id, ssn) * FROM survey.marks ORDER BY job_id, ssn, pid IS NULL, line) m;

COMMENT ON VIEW report.bench_marks IS 'One row for each mark of a job. field_abstract has every entry of a mark that is listed again.';
COMMENT ON COLUMN report.bench_marks.job_id IS 'The job.';
COMMENT ON COLUMN report.bench_marks.ssn IS 'Station serial number; for an SDR job, the order in which the point was met.';
COMMENT ON COLUMN report.bench_marks.designation IS 'Its name.';
COMMENT ON COLUMN report.bench_marks.pid IS 'NGS permanent identifier, which holds across jobs.';
COMMENT ON COLUMN report.bench_marks.elevation_m IS 'The field elevation keyed at that entry.';
COMMENT ON COLUMN report.bench_marks.latitude IS 'Degrees north, on no stated datum.';
COMMENT ON COLUMN report.bench_marks.longitude IS 'Degrees east, on no stated datum.';
COMMENT ON COLUMN report.bench_marks.line IS 'Line of its first entry, or of the first that gives a PID.';

CREATE VIEW report.field_abstract AS
SELECT m.job_id, l.accession, l.part, m.heading AS heading_line, m.line, m.ssn, m.designation, m.pid, c.spur, c.section_line,
       c.accumulated_m AS distance_m, m.distance_m AS keyed_distance_m, c.carried_m AS elevation_m,
       m.elevation_m AS keyed_elevation_m, round((m.elevation_m - c.carried_m) * 1e6) / 1e3 AS keyed_less_carried_mm,
       c.corrected_m AS corrected_elevation_m, c.orthometric_mm
FROM survey.marks m
JOIN survey.carried_marks c USING (job_id, line)
JOIN survey.level_lines l ON l.job_id = m.job_id AND l.line = m.heading;

COMMENT ON VIEW report.field_abstract IS 'Each line''s marks in order, with what the runnings give beside what the party keyed.';
COMMENT ON COLUMN report.field_abstract.job_id IS 'The job.';
COMMENT ON COLUMN report.field_abstract.accession IS 'Accession number of the leveling line.';
COMMENT ON COLUMN report.field_abstract.part IS 'Part number of the leveling line.';
COMMENT ON COLUMN report.field_abstract.heading_line IS 'Identifies the leveling line: its row of level_lines.';
COMMENT ON COLUMN report.field_abstract.line IS 'Line in the file.';
COMMENT ON COLUMN report.field_abstract.ssn IS 'Station serial number.';
COMMENT ON COLUMN report.field_abstract.designation IS 'The mark''s name.';
COMMENT ON COLUMN report.field_abstract.pid IS 'NGS permanent identifier.';
COMMENT ON COLUMN report.field_abstract.spur IS 'Whether it is off the main route.';
COMMENT ON COLUMN report.field_abstract.section_line IS 'The section that carries the elevation here; NULL at a start.';
COMMENT ON COLUMN report.field_abstract.distance_m IS 'Distance from the start, by each section''s shortest running.';
COMMENT ON COLUMN report.field_abstract.keyed_distance_m IS 'The distance as keyed.';
COMMENT ON COLUMN report.field_abstract.elevation_m IS 'Elevation carried by the uncorrected means.';
COMMENT ON COLUMN report.field_abstract.keyed_elevation_m IS 'The field elevation as keyed.';
COMMENT ON COLUMN report.field_abstract.keyed_less_carried_mm IS 'How far the keyed elevation is above the carried one.';
COMMENT ON COLUMN report.field_abstract.corrected_elevation_m IS 'Elevation carried by the corrected means; not adjusted.';
COMMENT ON COLUMN report.field_abstract.orthometric_mm IS 'Normal orthometric correction accumulated from the start; in no other column.';

CREATE VIEW report.runnings AS
SELECT r.job_id, l.accession, r.from_ssn, r.to_ssn, survey.first_day(r.observed_on) AS observed_on, d.length_m,
       r.difference_m AS height_difference_m, d.corrected_m, c.rejected_by IS NOT NULL AS rejected, l.part,
       r.heading AS heading_line, r.line, d.section_line, CASE WHEN d.forward THEN 'forward' ELSE 'backward' END AS direction,
       r.crossing, survey.as_known(r.observed_on) AS dated, r.start_utc AS started_at, r.end_utc AS ended_at,
       r.setups::integer AS setups, d.imbalance_m, d.scale_mm, d.temperature_mm, d.collimation_mm, d.refraction_mm,
       d.orthometric_mm, d.not_applied, c.rejected_by, d.outlier, r.start_air_c, r.end_air_c, r.observer, s.level_serial,
       s.rod1_serial, s.rod2_serial
FROM survey.runnings r
JOIN survey.reduced_runnings d USING (job_id, line)
JOIN survey.level_lines l ON l.job_id = r.job_id AND l.line = r.heading
LEFT JOIN survey.running_corrections c ON c.job_id = r.job_id AND c.running_line = r.line
LEFT JOIN survey.equipment_sets s ON s.job_id = r.job_id AND s.line = r.set_line;

COMMENT ON VIEW report.runnings IS 'Every running and crossing, rejected ones included. Differences and corrections are in its own direction.';
COMMENT ON COLUMN report.runnings.job_id IS 'The job.';
COMMENT ON COLUMN report.runnings.accession IS 'Accession number of the leveling line.';
COMMENT ON COLUMN report.runnings.from_ssn IS 'Where it starts.';
COMMENT ON COLUMN report.runnings.to_ssn IS 'Where it ends.';
COMMENT ON COLUMN report.runnings.observed_on IS 'Local date; the first of the month or year if no more is known.';
COMMENT ON COLUMN report.runnings.length_m IS 'From the stadia, else as stated; NULL while its level or rods are unknown.';
COMMENT ON COLUMN report.runnings.height_difference_m IS 'As observed.';
COMMENT ON COLUMN report.runnings.corrected_m IS 'With the rod scale, rod temperature, collimation and refraction corrections that are not NULL.';
COMMENT ON COLUMN report.runnings.rejected IS 'Whether the file rejects it.';
COMMENT ON COLUMN report.runnings.part IS 'Part number of the leveling line.';
COMMENT ON COLUMN report.runnings.heading_line IS 'Identifies the leveling line: its row of level_lines.';
COMMENT ON COLUMN report.runnings.line IS 'Line in the file.';
COMMENT ON COLUMN report.runnings.section_line IS 'Its section.';
COMMENT ON COLUMN report.runnings.direction IS 'forward or backward along the line.';
COMMENT ON COLUMN report.runnings.crossing IS 'Whether it is a river or valley crossing.';
COMMENT ON COLUMN report.runnings.dated IS 'The date as far as it is known: 1999-12-13, 1999-12 or 1999.';
COMMENT ON COLUMN report.runnings.started_at IS 'When it started.';
COMMENT ON COLUMN report.runnings.ended_at IS 'When it ended.';
COMMENT ON COLUMN report.runnings.setups IS 'Instrument setups.';
COMMENT ON COLUMN report.runnings.imbalance_m IS 'Length of the backsights less that of the foresights.';
COMMENT ON COLUMN report.runnings.scale_mm IS 'Rod scale correction, or the rod correction submitted in its place.';
COMMENT ON COLUMN report.runnings.temperature_mm IS 'Rod temperature correction.';
COMMENT ON COLUMN report.runnings.collimation_mm IS 'Collimation correction.';
COMMENT ON COLUMN report.runnings.refraction_mm IS 'Refraction correction, as submitted.';
COMMENT ON COLUMN report.runnings.orthometric_mm IS 'Normal orthometric correction; not in corrected_m.';
COMMENT ON COLUMN report.runnings.not_applied IS 'Which corrections are NULL, and why.';
COMMENT ON COLUMN report.runnings.rejected_by IS 'field or office.';
COMMENT ON COLUMN report.runnings.outlier IS 'Advice: the line''s rejection method would reject it.';
COMMENT ON COLUMN report.runnings.start_air_c IS 'Air temperature at the start.';
COMMENT ON COLUMN report.runnings.end_air_c IS 'Air temperature at the end.';
COMMENT ON COLUMN report.runnings.observer IS 'Initials of the observer.';
COMMENT ON COLUMN report.runnings.level_serial IS 'Serial of the level.';
COMMENT ON COLUMN report.runnings.rod1_serial IS 'Serial of the first rod.';
COMMENT ON COLUMN report.runnings.rod2_serial IS 'Serial of the second rod.';

CREATE VIEW report.sections AS
SELECT s.job_id, s.from_ssn, s.to_ssn, s.mean_m, s.misclosure_mm, s.tolerance_mm, s.within_tolerance, l.accession, l.part,
       s.heading AS heading_line, s.line, s.seq AS position, s.forward_count, s.backward_count, s.length_m, s.corrected_m,
       s.orthometric_mm
FROM survey.sections s
JOIN survey.level_lines l ON l.job_id = s.job_id AND l.line = s.heading;

COMMENT ON VIEW report.sections IS 'The stretches between neighbouring marks, from their accepted runnings, in the forward direction.';
COMMENT ON COLUMN report.sections.job_id IS 'The job.';
COMMENT ON COLUMN report.sections.from_ssn IS 'The mark that comes first along the line.';
COMMENT ON COLUMN report.sections.to_ssn IS 'The other mark.';
COMMENT ON COLUMN report.sections.mean_m IS '(Sum forward - sum backward) / number of runnings, uncorrected.';
COMMENT ON COLUMN report.sections.misclosure_mm IS 'Mean forward + mean backward, uncorrected; the spread if all go one way; NULL for one running.';
COMMENT ON COLUMN report.sections.tolerance_mm IS 'The line''s factor times the root of the length in km, which counts as at least 0.1.';
COMMENT ON COLUMN report.sections.within_tolerance IS 'NULL if there is no misclosure or no tolerance.';
COMMENT ON COLUMN report.sections.accession IS 'Accession number of the leveling line.';
COMMENT ON COLUMN report.sections.part IS 'Part number of the leveling line.';
COMMENT ON COLUMN report.sections.heading_line IS 'Identifies the leveling line: its row of level_lines.';
COMMENT ON COLUMN report.sections.line IS 'Line of its first running, which identifies it.';
COMMENT ON COLUMN report.sections.position IS 'Its place in the job, in the order of the abstract.';
COMMENT ON COLUMN report.sections.forward_count IS 'Accepted forward runnings.';
COMMENT ON COLUMN report.sections.backward_count IS 'Accepted backward runnings.';
COMMENT ON COLUMN report.sections.length_m IS 'That of its shortest running.';
COMMENT ON COLUMN report.sections.corrected_m IS 'The mean of the corrected runnings.';
COMMENT ON COLUMN report.sections.orthometric_mm IS 'Normal orthometric correction; not in corrected_m.';

CREATE VIEW report.level_loops AS
SELECT p.job_id, p.line, p.ssns, p.length_m, p.misclosure_mm, p.corrected_mm, p.tolerance_mm, p.within_tolerance
FROM survey.level_loops p;

COMMENT ON VIEW report.level_loops IS 'Independent loops of each job''s sections, within a line or across lines.';
COMMENT ON COLUMN report.level_loops.job_id IS 'The job.';
COMMENT ON COLUMN report.level_loops.line IS 'The section that closes it.';
COMMENT ON COLUMN report.level_loops.ssns IS 'Its marks in order, ending where it began.';
COMMENT ON COLUMN report.level_loops.length_m IS 'Length all round.';
COMMENT ON COLUMN report.level_loops.misclosure_mm IS 'Sum of the uncorrected means.';
COMMENT ON COLUMN report.level_loops.corrected_mm IS 'Sum of the corrected means.';
COMMENT ON COLUMN report.level_loops.tolerance_mm IS 'The loop limit of its sections'' order and class.';
COMMENT ON COLUMN report.level_loops.within_tolerance IS 'Judged on misclosure_mm; NULL if there is no tolerance.';
