-- The instrument and rod database.
--
-- A level or rod is known by its code and serial. serial_key is the serial
-- without case, blanks, hyphens and leading zeros, by which near misses are found.
-- stated_on is the date of the data set, which decides between two that disagree.

-- What each job states.
CREATE TABLE survey.devices (
    job_id     bigint NOT NULL REFERENCES survey.jobs ON DELETE CASCADE,
    line       integer NOT NULL,
    kind       text NOT NULL CHECK (kind IN ('level', 'rod')),
    code       integer NOT NULL,
    serial     text NOT NULL,
    serial_key text NOT NULL,
    stated_on  survey.partial_date,
    maker      text,
    model      text,
    owner      text,
    rod_unit   text,
    graduation text,
    PRIMARY KEY (job_id, line)
);
CREATE INDEX ON survey.devices (serial_key);

CREATE TABLE survey.calibrations (
    job_id            bigint NOT NULL REFERENCES survey.jobs ON DELETE CASCADE,
    line              integer NOT NULL,
    last_line         integer NOT NULL,
    kind              text NOT NULL CHECK (kind IN ('level', 'rod')),
    code              integer NOT NULL,
    serial            text NOT NULL,
    serial_key        text NOT NULL,
    stated_on         survey.partial_date,
    determined_on     survey.partial_date,
    century_inferred  boolean NOT NULL,
    stadia_factor     float8,
    laboratory        text,
    temperature_c     float8,
    expansion_per_c   float8,
    expansion_assumed boolean NOT NULL,
    excess_mm_per_m   float8,
    index_error       float8,
    derived           text,
    PRIMARY KEY (job_id, line)
);
CREATE INDEX ON survey.calibrations (serial_key);
CREATE INDEX ON survey.calibrations (serial);

CREATE TABLE survey.rod_intervals (
    job_id           bigint NOT NULL REFERENCES survey.jobs ON DELETE CASCADE,
    line             integer NOT NULL,
    position         integer NOT NULL,
    calibration_line integer NOT NULL,
    temperature_c    float8,
    from_units       integer NOT NULL,
    to_units         integer NOT NULL,
    length_m         float8 NOT NULL,
    PRIMARY KEY (job_id, line, position),
    FOREIGN KEY (job_id, calibration_line) REFERENCES survey.calibrations ON DELETE CASCADE
);

-- What the active jobs state together. store compiles these two under a lock,
-- in the transaction that adds, removes or sets aside a job.
CREATE TABLE survey.inventory (
    kind          text NOT NULL CHECK (kind IN ('level', 'rod')),
    code          integer NOT NULL,
    serial        text NOT NULL,
    serial_key    text NOT NULL,
    maker         text,
    model         text,
    owner         text,
    rod_unit      text,
    graduation    text,
    unit_conflict boolean NOT NULL,
    PRIMARY KEY (serial, code, kind)
);
CREATE INDEX ON survey.inventory (serial_key);

CREATE TABLE survey.history (
    kind              text NOT NULL CHECK (kind IN ('level', 'rod')),
    code              integer NOT NULL,
    serial            text NOT NULL,
    serial_key        text NOT NULL,
    determined_on     survey.partial_date,
    century_inferred  boolean NOT NULL,
    stadia_factor     float8,
    laboratory        text,
    temperature_c     float8,
    expansion_per_c   float8,
    expansion_assumed boolean NOT NULL,
    excess_mm_per_m   float8,
    index_error       float8,
    derived           text,
    until             survey.partial_date CHECK (until > determined_on),
    conflict          boolean NOT NULL,
    UNIQUE NULLS NOT DISTINCT (serial, code, kind, until),
    FOREIGN KEY (serial, code, kind) REFERENCES survey.inventory ON DELETE CASCADE
);
CREATE INDEX ON survey.history (serial_key);

-- Each place where a job names a level or rod, with the entry that governed it
-- when the job was last reduced.
CREATE TABLE survey.equipment_mentions (
    job_id        bigint NOT NULL,
    line          integer NOT NULL,
    kind          text NOT NULL CHECK (kind IN ('level', 'rod')),
    code          integer NOT NULL,
    serial        text NOT NULL,
    serial_key    text NOT NULL,
    mentioned_for survey.partial_date,
    used          boolean NOT NULL,
    known         boolean NOT NULL,
    governed_by   survey.partial_date,
    PRIMARY KEY (job_id, line, kind, code, serial)
);
CALL survey.belongs_to_job('equipment_mentions');
CREATE INDEX ON survey.equipment_mentions (serial_key, mentioned_for);
CREATE INDEX ON survey.equipment_mentions (serial) WHERE used;
CREATE INDEX ON survey.equipment_mentions (serial, serial_key) WHERE used AND NOT known;

CREATE VIEW report.instrument_history AS
SELECT h.code AS equipment_code, h.serial, survey.first_day(h.determined_on) AS valid_from,
       survey.first_day(h.until) AS valid_to, h.stadia_factor, survey.as_known(h.determined_on) AS dated, h.conflict
FROM survey.history h
WHERE h.kind = 'level';

COMMENT ON VIEW report.instrument_history IS 'The stadia factors of each level, as spans that never overlap.';
COMMENT ON COLUMN report.instrument_history.equipment_code IS 'NGS survey equipment code.';
COMMENT ON COLUMN report.instrument_history.serial IS 'Serial number, as written.';
COMMENT ON COLUMN report.instrument_history.valid_from IS 'First day in force; NULL if it has no date.';
COMMENT ON COLUMN report.instrument_history.valid_to IS 'First day no longer in force; NULL for the latest.';
COMMENT ON COLUMN report.instrument_history.stadia_factor IS 'Sight length over stadia intercept.';
COMMENT ON COLUMN report.instrument_history.dated IS 'Its date as far as it is known: 1997-06-02, 1997-06 or 1997.';
COMMENT ON COLUMN report.instrument_history.conflict IS 'Whether calibrations has other values for the same date. The oldest data set''s are shown.';

CREATE VIEW report.rod_history AS
SELECT h.code AS equipment_code, h.serial, survey.first_day(h.determined_on) AS valid_from,
       survey.first_day(h.until) AS valid_to, h.excess_mm_per_m, h.index_error, h.expansion_per_c, h.expansion_assumed,
       h.temperature_c, h.laboratory, h.derived, h.century_inferred, i.rod_unit, survey.as_known(h.determined_on) AS dated,
       h.conflict
FROM survey.history h
JOIN survey.inventory i USING (serial, code, kind)
WHERE h.kind = 'rod';

COMMENT ON VIEW report.rod_history IS 'The calibrations of each rod, as spans that never overlap.';
COMMENT ON COLUMN report.rod_history.equipment_code IS 'NGS survey equipment code.';
COMMENT ON COLUMN report.rod_history.serial IS 'Serial number, as written.';
COMMENT ON COLUMN report.rod_history.valid_from IS 'First day in force; NULL if it has no date.';
COMMENT ON COLUMN report.rod_history.valid_to IS 'First day no longer in force; NULL for the latest.';
COMMENT ON COLUMN report.rod_history.excess_mm_per_m IS 'Actual less nominal length, over nominal length.';
COMMENT ON COLUMN report.rod_history.index_error IS 'In rod units; positive when the scale''s zero is below the foot.';
COMMENT ON COLUMN report.rod_history.expansion_per_c IS 'Coefficient of thermal expansion.';
COMMENT ON COLUMN report.rod_history.expansion_assumed IS 'Whether the coefficient was assumed, not measured.';
COMMENT ON COLUMN report.rod_history.temperature_c IS 'The temperature at which the rod has its excess.';
COMMENT ON COLUMN report.rod_history.laboratory IS 'Who calibrated it.';
COMMENT ON COLUMN report.rod_history.derived IS 'The values that were fitted to rod_intervals, not stated.';
COMMENT ON COLUMN report.rod_history.century_inferred IS 'Whether the file left out the century of the date.';
COMMENT ON COLUMN report.rod_history.rod_unit IS 'CF, CM, CY or HC.';
COMMENT ON COLUMN report.rod_history.dated IS 'Its date as far as it is known: 1997-06-02, 1997-06 or 1997.';
COMMENT ON COLUMN report.rod_history.conflict IS 'Whether calibrations has other values for the same date. The oldest data set''s are shown.';

CREATE VIEW report.calibrations AS
SELECT c.kind, c.code AS equipment_code, c.serial, survey.as_known(c.determined_on) AS dated, c.stadia_factor, c.excess_mm_per_m,
       c.index_error, c.expansion_per_c, c.expansion_assumed, c.temperature_c, c.laboratory, c.derived, c.century_inferred,
       h.conflict, c.job_id, c.line, survey.as_known(c.stated_on) AS stated_on
FROM survey.calibrations c
JOIN survey.active_jobs j ON j.id = c.job_id
JOIN survey.history h ON (h.serial, h.code, h.kind) = (c.serial, c.code, c.kind)
    AND survey.first_day(h.determined_on) IS NOT DISTINCT FROM survey.first_day(c.determined_on);

COMMENT ON VIEW report.calibrations IS 'Every statement of a stadia factor or rod calibration by an active job: where the histories come from, conflicts included.';
COMMENT ON COLUMN report.calibrations.kind IS 'level or rod.';
COMMENT ON COLUMN report.calibrations.equipment_code IS 'NGS survey equipment code.';
COMMENT ON COLUMN report.calibrations.serial IS 'Serial number, as written.';
COMMENT ON COLUMN report.calibrations.dated IS 'When it was determined, as far as that is known.';
COMMENT ON COLUMN report.calibrations.stadia_factor IS 'Of a level.';
COMMENT ON COLUMN report.calibrations.excess_mm_per_m IS 'Actual less nominal length, over nominal length.';
COMMENT ON COLUMN report.calibrations.index_error IS 'In rod units; positive when the scale''s zero is below the foot.';
COMMENT ON COLUMN report.calibrations.expansion_per_c IS 'Coefficient of thermal expansion.';
COMMENT ON COLUMN report.calibrations.expansion_assumed IS 'Whether the coefficient was assumed, not measured.';
COMMENT ON COLUMN report.calibrations.temperature_c IS 'The temperature at which the rod has its excess.';
COMMENT ON COLUMN report.calibrations.laboratory IS 'Who calibrated it.';
COMMENT ON COLUMN report.calibrations.derived IS 'The values that were fitted to rod_intervals, not stated.';
COMMENT ON COLUMN report.calibrations.century_inferred IS 'Whether the file left out the century of the date.';
COMMENT ON COLUMN report.calibrations.conflict IS 'Whether the statements for this date differ.';
COMMENT ON COLUMN report.calibrations.job_id IS 'The job.';
COMMENT ON COLUMN report.calibrations.line IS 'Line in the file.';
COMMENT ON COLUMN report.calibrations.stated_on IS 'When the data set was created.';

CREATE VIEW report.rod_intervals AS
SELECT c.code AS equipment_code, c.serial, survey.as_known(c.determined_on) AS dated, v.temperature_c, v.from_units, v.to_units,
       v.length_m, v.job_id, v.line
FROM survey.rod_intervals v
JOIN survey.calibrations c ON c.job_id = v.job_id AND c.line = v.calibration_line;

COMMENT ON VIEW report.rod_intervals IS 'The stretches of each rod that a laboratory measured.';
COMMENT ON COLUMN report.rod_intervals.equipment_code IS 'NGS survey equipment code.';
COMMENT ON COLUMN report.rod_intervals.serial IS 'Serial number, as written.';
COMMENT ON COLUMN report.rod_intervals.dated IS 'When it was measured, as far as that is known.';
COMMENT ON COLUMN report.rod_intervals.temperature_c IS 'Temperature of the measurement.';
COMMENT ON COLUMN report.rod_intervals.from_units IS 'Where the stretch starts, in rod units.';
COMMENT ON COLUMN report.rod_intervals.to_units IS 'Where it ends.';
COMMENT ON COLUMN report.rod_intervals.length_m IS 'Its measured length.';
COMMENT ON COLUMN report.rod_intervals.job_id IS 'The job.';
COMMENT ON COLUMN report.rod_intervals.line IS 'Line in the file.';

CREATE VIEW report.equipment_use AS
SELECT u.serial, u.job_id, coalesce(u.used_on, j.surveyed_at::date) AS used_on, u.kind, u.code AS equipment_code,
       j.name AS job_name, u.line, u.maker, u.model, u.firmware, u.calibrated_on
FROM (
    SELECT job_id, line, kind, code, serial, survey.first_day(mentioned_for) AS used_on,
           NULL AS maker, NULL AS model, NULL AS firmware, survey.first_day(governed_by) AS calibrated_on
    FROM survey.equipment_mentions WHERE used
    UNION ALL
    SELECT job_id, line, kind, NULL, serial, survey.best_time(local_time, utc_time)::date, maker, model, firmware, NULL
    FROM survey.equipment
) u
JOIN survey.active_jobs j ON j.id = u.job_id;

COMMENT ON VIEW report.equipment_use IS 'Each use of an instrument or rod by an active job: a row per equipment set in leveling, and per job otherwise.';
COMMENT ON COLUMN report.equipment_use.serial IS 'Serial number, as written; NULL if the file gives only a model.';
COMMENT ON COLUMN report.equipment_use.job_id IS 'The job.';
COMMENT ON COLUMN report.equipment_use.used_on IS 'The day of use, else the day the job began.';
COMMENT ON COLUMN report.equipment_use.kind IS 'level, rod, total station, gnss receiver or gnss antenna.';
COMMENT ON COLUMN report.equipment_use.equipment_code IS 'NGS survey equipment code; NULL outside VERT OBS.';
COMMENT ON COLUMN report.equipment_use.job_name IS 'The job''s name.';
COMMENT ON COLUMN report.equipment_use.line IS 'Line in the file.';
COMMENT ON COLUMN report.equipment_use.maker IS 'As an SDR or RW5 job gives it.';
COMMENT ON COLUMN report.equipment_use.model IS 'As an SDR or RW5 job gives it.';
COMMENT ON COLUMN report.equipment_use.firmware IS 'As an SDR or RW5 job gives it.';
COMMENT ON COLUMN report.equipment_use.calibrated_on IS 'valid_from of the history entry that governs this use.';

CREATE VIEW report.equipment_runnings AS
SELECT m.kind, m.code AS equipment_code, m.serial, survey.first_day(m.governed_by) AS calibrated_on, r.job_id, r.line,
       survey.first_day(r.observed_on) AS observed_on, r.from_ssn, r.to_ssn, d.length_m, r.difference_m AS height_difference_m,
       d.scale_mm, d.temperature_mm, d.corrected_m
FROM survey.equipment_mentions m
JOIN survey.active_jobs j ON j.id = m.job_id
JOIN survey.runnings r ON r.job_id = m.job_id AND r.set_line = m.line
JOIN survey.reduced_runnings d ON d.job_id = r.job_id AND d.line = r.line
WHERE m.used;

COMMENT ON VIEW report.equipment_runnings IS 'Each running of an active job, once for its level and once for each rod.';
COMMENT ON COLUMN report.equipment_runnings.kind IS 'level or rod.';
COMMENT ON COLUMN report.equipment_runnings.equipment_code IS 'NGS survey equipment code.';
COMMENT ON COLUMN report.equipment_runnings.serial IS 'Serial number, as written.';
COMMENT ON COLUMN report.equipment_runnings.calibrated_on IS 'valid_from of the history entry that governs it.';
COMMENT ON COLUMN report.equipment_runnings.job_id IS 'The job.';
COMMENT ON COLUMN report.equipment_runnings.line IS 'Its row of runnings.';
COMMENT ON COLUMN report.equipment_runnings.observed_on IS 'Local date.';
COMMENT ON COLUMN report.equipment_runnings.from_ssn IS 'Where it starts.';
COMMENT ON COLUMN report.equipment_runnings.to_ssn IS 'Where it ends.';
COMMENT ON COLUMN report.equipment_runnings.length_m IS 'Its length.';
COMMENT ON COLUMN report.equipment_runnings.height_difference_m IS 'As observed.';
COMMENT ON COLUMN report.equipment_runnings.scale_mm IS 'Rod scale correction.';
COMMENT ON COLUMN report.equipment_runnings.temperature_mm IS 'Rod temperature correction.';
COMMENT ON COLUMN report.equipment_runnings.corrected_m IS 'The corrected difference.';

CREATE VIEW report.equipment AS
SELECT e.kind, e.code AS equipment_code, e.serial, e.maker, e.model, e.owner, e.rod_unit, e.graduation, e.described, e.conflict
FROM (
    SELECT kind, code, serial, maker, model, owner, rod_unit, graduation, true AS described,
           unit_conflict OR EXISTS (SELECT FROM survey.history h
                                    WHERE (h.serial, h.code, h.kind) = (i.serial, i.code, i.kind) AND h.conflict) AS conflict
    FROM survey.inventory i
    UNION ALL
    SELECT DISTINCT m.kind, m.code, m.serial, NULL, NULL, NULL, NULL, NULL, false, false
    FROM survey.equipment_mentions m
    JOIN survey.active_jobs j ON j.id = m.job_id
    WHERE m.used AND NOT m.known
    UNION ALL
    SELECT q.kind, NULL, q.serial, max(q.maker), q.model, NULL, NULL, NULL, true, false
    FROM survey.equipment q
    JOIN survey.active_jobs j ON j.id = q.job_id
    GROUP BY q.kind, q.serial, q.model
) e;

COMMENT ON VIEW report.equipment IS 'The inventory: every instrument and rod that an active job describes or uses.';
COMMENT ON COLUMN report.equipment.kind IS 'level, rod, total station, gnss receiver or gnss antenna.';
COMMENT ON COLUMN report.equipment.equipment_code IS 'NGS survey equipment code; NULL outside VERT OBS.';
COMMENT ON COLUMN report.equipment.serial IS 'Serial number, as written; NULL if files give only a model.';
COMMENT ON COLUMN report.equipment.maker IS 'Who made it.';
COMMENT ON COLUMN report.equipment.model IS 'Its model or type.';
COMMENT ON COLUMN report.equipment.owner IS 'Its owner, by the latest data set that names one.';
COMMENT ON COLUMN report.equipment.rod_unit IS 'CF, CM, CY or HC.';
COMMENT ON COLUMN report.equipment.graduation IS 'How a rod is graduated.';
COMMENT ON COLUMN report.equipment.described IS 'False for a level or rod that is used but that no data set describes.';
COMMENT ON COLUMN report.equipment.conflict IS 'Whether data sets disagree on a calibration or on a rod''s unit.';
