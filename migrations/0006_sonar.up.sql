-- Sonar lines, their traces and picks, and where on earth a job lies.

CREATE TABLE survey.extents (
    job_id bigint PRIMARY KEY REFERENCES survey.jobs ON DELETE CASCADE,
    west   float8 NOT NULL,
    south  float8 NOT NULL,
    east   float8 NOT NULL,
    north  float8 NOT NULL,
    area   box GENERATED ALWAYS AS (box(point(west, south), point(east, north))) STORED
);
CREATE INDEX ON survey.extents USING gist (area);

CREATE TABLE survey.sonar_lines (
    job_id        bigint   PRIMARY KEY REFERENCES survey.jobs ON DELETE CASCADE,
    label         bytea    NOT NULL CHECK (length(label) = 8),
    version       smallint NOT NULL,
    resolution_cm smallint NOT NULL,
    zone          text     NOT NULL,
    zone_assumed  boolean  NOT NULL,
    trace_count   integer  NOT NULL,
    suspect_count integer  NOT NULL,
    unread_bytes  bigint   NOT NULL,
    started_at    timestamptz,
    ended_at      timestamptz,
    max_depth_m   float8,
    -- Bounds of recorded_number - trace, which let the primary key of
    -- sonar_traces find a trace by the recorder's number too.
    min_shift     bigint   NOT NULL,
    max_shift     bigint   NOT NULL,
    west          float8,
    south         float8,
    east          float8,
    north         float8,
    grid_west     float8,
    grid_south    float8,
    grid_east     float8,
    grid_north    float8,
    area          box GENERATED ALWAYS AS (box(point(west, south), point(east, north))) STORED,
    grid_area     box GENERATED ALWAYS AS (box(point(grid_west, grid_south), point(grid_east, grid_north))) STORED
);
CREATE INDEX ON survey.sonar_lines USING gist (area);
CREATE INDEX ON survey.sonar_lines USING gist (grid_area);

CREATE TABLE survey.sonar_channels (
    job_id      bigint   NOT NULL REFERENCES survey.sonar_lines ON DELETE CASCADE,
    transducer  smallint NOT NULL,
    khz         float8   NOT NULL,
    trace_count integer  NOT NULL,
    max_rate    integer  NOT NULL,
    duration_s  float8   NOT NULL,
    range_m     float8   NOT NULL,
    PRIMARY KEY (job_id, transducer)
);

-- Each header as recorded. The samples stay in archive.chunks. A row is a sixth
-- of a short record, so the widest columns come first, to need no padding, and
-- what can be worked out is left to the views.
CREATE TABLE survey.sonar_traces (
    job_id              bigint   NOT NULL,
    byte_offset         bigint   NOT NULL,
    recorded_at         timestamptz,
    longitude           float8,
    latitude            float8,
    x                   float8,
    y                   float8,
    trace               integer  NOT NULL,
    recorded_number     integer  NOT NULL,
    ticks               integer  NOT NULL,
    rate                integer  NOT NULL,
    previous_size       integer,
    depth               real,
    window_first        real,
    window_length       real,
    khz                 real,
    antenna_elevation_m real,
    antenna_height_m    real,
    draft_m             real,
    tide_m              real,
    hdop                real,
    data_offset         smallint NOT NULL,
    unit                smallint NOT NULL,
    speed_unit          smallint NOT NULL,
    speed               smallint NOT NULL,
    window_top_10       smallint NOT NULL,
    window_bottom_10    smallint NOT NULL,
    range_10            smallint NOT NULL,
    draft_100           smallint NOT NULL,
    tide_100            smallint NOT NULL,
    heave_cm            smallint NOT NULL,
    blanking_index      smallint NOT NULL,
    depth_index         smallint NOT NULL,
    range_index         smallint NOT NULL,
    sample_count        smallint NOT NULL,
    hour                smallint NOT NULL,
    minute              smallint NOT NULL,
    second              smallint NOT NULL,
    hundredth           smallint NOT NULL,
    transducer          smallint NOT NULL,
    options             smallint NOT NULL,
    delay               smallint NOT NULL,
    cycles              smallint,
    volts               smallint,
    power               smallint,
    gain                smallint,
    gps_mode            smallint,
    suspect             boolean  NOT NULL,
    is_sounding         boolean  NOT NULL,
    event               bytea,
    surplus             bytea,
    verbatim            bytea,
    PRIMARY KEY (job_id, trace)
);
CALL survey.belongs_to_job('sonar_traces');

CREATE TABLE survey.pick_sets (
    job_id      bigint   PRIMARY KEY REFERENCES survey.jobs ON DELETE CASCADE,
    surface     smallint NOT NULL,
    unit        smallint NOT NULL CHECK (unit IN (0, 1, 2)),
    positions   text     NOT NULL CHECK (positions IN ('geographic', 'grid', 'distance')),
    sound_speed float8   NOT NULL,
    draft_m     float8   NOT NULL,
    tide_m      float8   NOT NULL,
    -- The extent of the probes; NULL if no pick has a position.
    west        float8,
    south       float8,
    east        float8,
    north       float8,
    -- How far rounding may have moved a pick from its trace.
    slack       float8 GENERATED ALWAYS AS (CASE positions WHEN 'geographic' THEN 1e-6 ELSE 0.06 END) STORED
);

CREATE TABLE survey.picks (
    job_id          bigint  NOT NULL,
    x               float8,
    y               float8,
    depth           float8  NOT NULL,
    line            integer NOT NULL,
    recorded_number integer NOT NULL,
    is_probe        boolean NOT NULL,
    text            text,
    PRIMARY KEY (job_id, recorded_number)
);
CREATE INDEX ON survey.picks (job_id) WHERE is_probe;
CALL survey.belongs_to_job('picks');

-- A file of picks does not name its line. They belong together if most of the
-- probes that fall within the line lie where the traces of those numbers do.
-- Only picks without positions go by name. Nothing is stored, so the order of
-- arrival cannot matter.
CREATE VIEW survey.pick_matches AS
SELECT s.job_id AS picks_job_id, l.job_id, s.surface, 'position' AS joined_by
FROM survey.pick_sets s
CROSS JOIN LATERAL (SELECT box(point(s.west - s.slack, s.south - s.slack), point(s.east + s.slack, s.north + s.slack)) AS area) probed
JOIN survey.sonar_lines l
  ON s.positions = 'geographic' AND l.area && probed.area OR s.positions = 'grid' AND l.grid_area && probed.area
WHERE (
    SELECT 2 * count(*) FILTER (WHERE p.x BETWEEN t.x - s.slack AND t.x + s.slack
                                  AND p.y BETWEEN t.y - s.slack AND t.y + s.slack) > count(*)
    FROM survey.picks p
    CROSS JOIN LATERAL (
        SELECT CASE s.positions WHEN 'grid' THEN t.x ELSE t.longitude END AS x,
               CASE s.positions WHEN 'grid' THEN t.y ELSE t.latitude END AS y
        FROM survey.sonar_traces t
        WHERE t.job_id = l.job_id AND t.trace BETWEEN p.recorded_number - l.max_shift AND p.recorded_number - l.min_shift
          AND t.recorded_number = p.recorded_number AND NOT t.suspect
        ORDER BY t.trace LIMIT 1) t
    WHERE p.job_id = s.job_id AND p.is_probe)
UNION ALL
SELECT s.job_id, l.id, s.surface, 'name'
FROM survey.pick_sets s
JOIN survey.jobs j ON j.id = s.job_id
CROSS JOIN LATERAL (
    SELECT DISTINCT upper(split_part(a.name, '.', 1)) AS stem FROM archive.arrivals a WHERE a.file_id = j.file_id) named
JOIN survey.jobs l ON l.kind = 'sonar' AND upper(l.name) = named.stem
WHERE s.west IS NULL;

CREATE INDEX ON survey.jobs (upper(name)) WHERE kind = 'sonar';
CREATE INDEX ON survey.pick_sets (job_id) WHERE west IS NULL;

-- Of several files for one surface of a line, the longest counts. The cost tells
-- the planner that a call is a query of its own, not one to repeat in a join.
CREATE FUNCTION survey.picks_in_use(job_id bigint, surface smallint) RETURNS bigint
LANGUAGE sql STABLE STRICT PARALLEL SAFE SECURITY DEFINER COST 100000
RETURN (
    SELECT m.picks_job_id
    FROM survey.pick_matches m
    JOIN survey.active_jobs active ON active.id = m.picks_job_id
    JOIN survey.jobs j ON j.id = m.picks_job_id
    JOIN archive.files f ON f.id = j.file_id
    WHERE m.job_id = picks_in_use.job_id AND m.surface = picks_in_use.surface
    ORDER BY j.record_count DESC, f.sha256
    LIMIT 1
);

-- Readers take one trace's pick from here with LIMIT 1, which keeps it a look-up
-- by key. Just after a load the planner has no statistics, and might else pair
-- every trace with every pick.
CREATE VIEW survey.pick_depths AS
SELECT p.job_id, p.recorded_number, p.line,
       p.depth * CASE s.unit WHEN 0 THEN 0.3048 WHEN 1 THEN 1 ELSE 1.8288 END AS depth_m
FROM survey.picks p
JOIN survey.pick_sets s USING (job_id)
WHERE p.depth > 0;

CREATE VIEW report.job_extents AS
SELECT job_id, west, south, east, north FROM survey.extents;

COMMENT ON VIEW report.job_extents IS 'The bounding box of each job that has sonar or GNSS positions. Suspect traces and base stations are left out.';
COMMENT ON COLUMN report.job_extents.job_id IS 'The job.';
COMMENT ON COLUMN report.job_extents.west IS 'Least longitude, in degrees.';
COMMENT ON COLUMN report.job_extents.south IS 'Least latitude, in degrees.';
COMMENT ON COLUMN report.job_extents.east IS 'Greatest longitude, in degrees.';
COMMENT ON COLUMN report.job_extents.north IS 'Greatest latitude, in degrees.';

CREATE VIEW report.sonar_lines AS
SELECT job_id, (version / 16) || '.' || (version % 16) AS version, started_at, ended_at, zone AS time_zone, zone_assumed,
       trace_count, suspect_count, unread_bytes, max_depth_m, west, south, east, north
FROM survey.sonar_lines;

COMMENT ON VIEW report.sonar_lines IS 'Each sonar file. Times, depth and extent leave out suspect traces.';
COMMENT ON COLUMN report.sonar_lines.job_id IS 'The job.';
COMMENT ON COLUMN report.sonar_lines.version IS 'Version of the file format, such as 4.3.';
COMMENT ON COLUMN report.sonar_lines.started_at IS 'Time of the first trace; NULL if the file has no date.';
COMMENT ON COLUMN report.sonar_lines.ended_at IS 'Time of the last trace.';
COMMENT ON COLUMN report.sonar_lines.time_zone IS 'The zone in which the recorder''s clock was taken to run.';
COMMENT ON COLUMN report.sonar_lines.zone_assumed IS 'True if nobody stated a zone, so that UTC was assumed.';
COMMENT ON COLUMN report.sonar_lines.trace_count IS 'Traces of all channels, suspect ones included.';
COMMENT ON COLUMN report.sonar_lines.suspect_count IS 'Traces with a damaged header.';
COMMENT ON COLUMN report.sonar_lines.unread_bytes IS 'Bytes of the file that belong to no trace.';
COMMENT ON COLUMN report.sonar_lines.max_depth_m IS 'Greatest recorded depth.';
COMMENT ON COLUMN report.sonar_lines.west IS 'Least longitude, in degrees; NULL if there was no fix.';
COMMENT ON COLUMN report.sonar_lines.south IS 'Least latitude, in degrees.';
COMMENT ON COLUMN report.sonar_lines.east IS 'Greatest longitude, in degrees.';
COMMENT ON COLUMN report.sonar_lines.north IS 'Greatest latitude, in degrees.';

CREATE VIEW report.sonar_channels AS
SELECT job_id, transducer, khz, trace_count, range_m FROM survey.sonar_channels;

COMMENT ON VIEW report.sonar_channels IS 'The frequencies of each sonar line.';
COMMENT ON COLUMN report.sonar_channels.job_id IS 'The job.';
COMMENT ON COLUMN report.sonar_channels.transducer IS 'Identifies the channel: 1 is the highest frequency. The first that a line has measures the depth.';
COMMENT ON COLUMN report.sonar_channels.khz IS 'Frequency of the pulse.';
COMMENT ON COLUMN report.sonar_channels.trace_count IS 'Its traces that are not suspect.';
COMMENT ON COLUMN report.sonar_channels.range_m IS 'Depth that its longest trace reaches.';

CREATE VIEW report.sonar_traces AS
SELECT job_id, trace, transducer, khz::float8, recorded_at,
       CASE WHEN has_fix THEN latitude END AS latitude, CASE WHEN has_fix THEN longitude END AS longitude,
       CASE WHEN depth > 0 THEN depth::float8 END AS depth_m, sample_count, suspect, is_sounding,
       CASE WHEN has_grid THEN x END AS easting, CASE WHEN has_grid THEN y END AS northing,
       CASE WHEN options & 4 <> 0 THEN antenna_elevation_m::float8 - antenna_height_m END AS water_level_m,
       draft_m::float8, tide_m::float8, heave_cm / 100::float8 AS heave_m, sound_speed_m_s, rate AS sample_rate_hz,
       draft_m + delay * spacing AS first_sample_m, spacing AS sample_spacing_m,
       CASE WHEN depth > 0 THEN depth_index END AS bottom_sample, options & 1 <> 0 AS bipolar,
       cycles, volts AS volts_code, power, gain, nullif(gps_mode, -1) AS gps_mode, nullif(hdop, -1)::float8 AS hdop,
       encode(event, 'escape') AS event, recorded_number, byte_offset
FROM survey.sonar_traces,
LATERAL (SELECT abs(longitude) <= 180 AND abs(latitude) <= 90 AND (longitude <> 0 OR latitude <> 0) AS has_fix,
                x IS NOT NULL AND y IS NOT NULL AND (x <> 0 OR y <> 0) AS has_grid,
                speed * CASE speed_unit WHEN 0 THEN 0.3048::float8 WHEN 1 THEN 1 END AS sound_speed_m_s) known,
LATERAL (SELECT sound_speed_m_s / 2 / nullif(rate, 0) AS spacing) sampled;

COMMENT ON VIEW report.sonar_traces IS 'Every ping of every channel. A suspect one shows its values as recorded.';
COMMENT ON COLUMN report.sonar_traces.job_id IS 'The job.';
COMMENT ON COLUMN report.sonar_traces.trace IS 'Position among the traces of the file, from 1.';
COMMENT ON COLUMN report.sonar_traces.transducer IS 'The channel: 1 is the highest frequency.';
COMMENT ON COLUMN report.sonar_traces.khz IS 'Frequency of the pulse.';
COMMENT ON COLUMN report.sonar_traces.recorded_at IS 'The recorder''s clock, taken to run in report.sonar_lines.time_zone; NULL if unusable.';
COMMENT ON COLUMN report.sonar_traces.latitude IS 'Of the latest fix, in degrees on WGS 84; NULL if there was none.';
COMMENT ON COLUMN report.sonar_traces.longitude IS 'Of the latest fix, in degrees on WGS 84; NULL if there was none.';
COMMENT ON COLUMN report.sonar_traces.depth_m IS 'Below the water line, draft included; NULL if no bottom was found. The lower channels repeat the first one''s.';
COMMENT ON COLUMN report.sonar_traces.sample_count IS 'Length of report.sonar_samples(job_id, trace).';
COMMENT ON COLUMN report.sonar_traces.suspect IS 'The header is damaged. A finding, with the trace as its line, says how.';
COMMENT ON COLUMN report.sonar_traces.is_sounding IS 'This trace measured its depth, and is not suspect.';
COMMENT ON COLUMN report.sonar_traces.easting IS 'From the navigation program. The file names neither grid nor unit.';
COMMENT ON COLUMN report.sonar_traces.northing IS 'From the navigation program. The file names neither grid nor unit.';
COMMENT ON COLUMN report.sonar_traces.water_level_m IS 'Elevation of the water line, in RTK mode only.';
COMMENT ON COLUMN report.sonar_traces.draft_m IS 'From the water line down to the transducer.';
COMMENT ON COLUMN report.sonar_traces.tide_m IS 'Mean water line above the geoid, as recorded. fieldbook does not apply it.';
COMMENT ON COLUMN report.sonar_traces.heave_m IS 'As recorded. fieldbook does not apply it.';
COMMENT ON COLUMN report.sonar_traces.sound_speed_m_s IS 'The speed of sound that the recorder used.';
COMMENT ON COLUMN report.sonar_traces.sample_rate_hz IS 'Samples per second.';
COMMENT ON COLUMN report.sonar_traces.first_sample_m IS 'Depth of the first sample below the water line.';
COMMENT ON COLUMN report.sonar_traces.sample_spacing_m IS 'Depth from one sample to the next.';
COMMENT ON COLUMN report.sonar_traces.bottom_sample IS 'The sample at depth_m, from 0. SQL arrays count from 1.';
COMMENT ON COLUMN report.sonar_traces.bipolar IS 'True if the samples swing about 32768, false if they rise from 0.';
COMMENT ON COLUMN report.sonar_traces.cycles IS 'In the pulse. NULL before version 4.0, as are the next three.';
COMMENT ON COLUMN report.sonar_traces.volts_code IS 'Full scale: 0 is 10 V, 1 is 5 V, 2 is 2.5 V, 3 is 1.25 V.';
COMMENT ON COLUMN report.sonar_traces.power IS 'Transmit setting, 0 to 7.';
COMMENT ON COLUMN report.sonar_traces.gain IS 'Receive setting, 0 to 7.';
COMMENT ON COLUMN report.sonar_traces.gps_mode IS 'As in NMEA GGA: 1 single, 2 differential, 4 RTK fixed, 5 RTK float.';
COMMENT ON COLUMN report.sonar_traces.hdop IS 'Horizontal dilution of precision.';
COMMENT ON COLUMN report.sonar_traces.event IS 'A mark or comment. Its encoding is unknown, so bytes beyond ASCII are in octal, as \351.';
COMMENT ON COLUMN report.sonar_traces.recorded_number IS 'The recorder''s own number for the trace, which picks refer to.';
COMMENT ON COLUMN report.sonar_traces.byte_offset IS 'First byte of the record in the file, from 0.';

CREATE VIEW report.soundings AS
SELECT job_id, trace, recorded_at, latitude, longitude, depth_m, water_level_m - depth_m AS elevation_m,
       easting, northing, khz, draft_m, sound_speed_m_s
FROM report.sonar_traces
WHERE is_sounding AND job_id IN (SELECT id FROM survey.active_jobs);

COMMENT ON VIEW report.soundings IS 'Each depth that a sonar line measured, once. Suspect traces, lost bottoms and superseded jobs are left out.';
COMMENT ON COLUMN report.soundings.job_id IS 'The job.';
COMMENT ON COLUMN report.soundings.trace IS 'The trace that measured it.';
COMMENT ON COLUMN report.soundings.recorded_at IS 'When it was measured.';
COMMENT ON COLUMN report.soundings.latitude IS 'Of the latest fix, in degrees on WGS 84; NULL if there was none.';
COMMENT ON COLUMN report.soundings.longitude IS 'Of the latest fix, in degrees on WGS 84; NULL if there was none.';
COMMENT ON COLUMN report.soundings.depth_m IS 'Below the water line, draft included.';
COMMENT ON COLUMN report.soundings.elevation_m IS 'Of the bottom, if RTK gave the water level.';
COMMENT ON COLUMN report.soundings.easting IS 'From the navigation program. The file names neither grid nor unit.';
COMMENT ON COLUMN report.soundings.northing IS 'From the navigation program. The file names neither grid nor unit.';
COMMENT ON COLUMN report.soundings.khz IS 'Frequency of the pulse.';
COMMENT ON COLUMN report.soundings.draft_m IS 'The part of depth_m that is above the transducer.';
COMMENT ON COLUMN report.soundings.sound_speed_m_s IS 'The speed of sound that the recorder used.';

CREATE FUNCTION report.sonar_samples(job_id bigint, trace bigint) RETURNS integer[]
LANGUAGE sql STABLE STRICT PARALLEL SAFE SECURITY DEFINER
BEGIN ATOMIC
    -- Materialized, or the bytes would be fetched again for every sample.
    WITH stored AS MATERIALIZED (
        SELECT size, coalesce((
            SELECT string_agg(substring(c.data FROM (greatest(start, origin) - origin + 1)::integer
                                               FOR (start + size - greatest(start, origin))::integer), '' ORDER BY c.seq)
            FROM archive.chunks c, LATERAL (SELECT c.seq * 262144::bigint AS origin) chunk
            WHERE c.file_id = j.file_id AND c.seq BETWEEN start / 262144 AND (start + size - 1) / 262144), '') AS bytes
        FROM survey.sonar_traces t
        JOIN survey.jobs j ON j.id = t.job_id,
        LATERAL (SELECT t.byte_offset + 2 + t.data_offset AS start, 2 * t.sample_count AS size) span
        WHERE t.job_id = sonar_samples.job_id AND t.trace = sonar_samples.trace)
    SELECT ARRAY(SELECT get_byte(bytes, i) + 256 * get_byte(bytes, i + 1) FROM generate_series(0, size - 2, 2) i ORDER BY i)
    FROM stored;
END;

COMMENT ON FUNCTION report.sonar_samples IS 'The 16-bit words of a trace as stored, 0 to 65535, read from the original. Subtract 32768 if the trace is bipolar. NULL if there is no such trace.';

CREATE VIEW report.sonar_pick_files AS
SELECT s.job_id AS picks_job_id, m.job_id, archive.file_name(j.file_id) AS file_name, s.surface, m.joined_by,
       coalesce(s.job_id = survey.picks_in_use(m.job_id, s.surface), false) AS in_use,
       (SELECT count(*) FROM survey.picks p WHERE p.job_id = s.job_id) AS pick_count,
       s.sound_speed AS sound_speed_m_s, s.draft_m
FROM survey.pick_sets s
JOIN survey.jobs j ON j.id = s.job_id
LEFT JOIN survey.pick_matches m ON m.picks_job_id = s.job_id;

COMMENT ON VIEW report.sonar_pick_files IS 'Each DepthPic file, with each line that it belongs to.';
COMMENT ON COLUMN report.sonar_pick_files.picks_job_id IS 'The job that holds the picks.';
COMMENT ON COLUMN report.sonar_pick_files.job_id IS 'The sonar line; NULL until it arrives.';
COMMENT ON COLUMN report.sonar_pick_files.file_name IS 'The shortest of the names the picks arrived under.';
COMMENT ON COLUMN report.sonar_pick_files.surface IS '1 is the present bottom (.pic), 2 the bottom before impoundment (.pre).';
COMMENT ON COLUMN report.sonar_pick_files.joined_by IS 'position, or name if the picks have no positions.';
COMMENT ON COLUMN report.sonar_pick_files.in_use IS 'Of several current files for one surface of a line, true for the longest.';
COMMENT ON COLUMN report.sonar_pick_files.pick_count IS 'Its readable rows.';
COMMENT ON COLUMN report.sonar_pick_files.sound_speed_m_s IS 'The speed of sound that DepthPic used.';
COMMENT ON COLUMN report.sonar_pick_files.draft_m IS 'The draft that DepthPic used.';

-- Here and in report.sediment, OFFSET 0 makes the planner choose the files once
-- for a line, not once for each trace.
CREATE VIEW report.sonar_picks AS
SELECT l.job_id, p.trace, p.transducer, s.surface, p.depth_m, p.latitude, p.longitude, used AS picks_job_id, p.line
FROM survey.sonar_lines l
CROSS JOIN LATERAL (SELECT DISTINCT surface FROM survey.pick_matches m WHERE m.job_id = l.job_id) s
CROSS JOIN survey.picks_in_use(l.job_id, s.surface) used
CROSS JOIN LATERAL (
    SELECT t.trace, t.transducer, t.latitude, t.longitude, pick.depth_m, pick.line
    FROM report.sonar_traces t,
    LATERAL (SELECT * FROM survey.pick_depths WHERE job_id = used AND recorded_number = t.recorded_number LIMIT 1) pick
    WHERE t.job_id = l.job_id AND NOT t.suspect
    OFFSET 0) p;

COMMENT ON VIEW report.sonar_picks IS 'The picks in use, on the traces of their line that are not suspect.';
COMMENT ON COLUMN report.sonar_picks.job_id IS 'The sonar line.';
COMMENT ON COLUMN report.sonar_picks.trace IS 'The trace that was picked.';
COMMENT ON COLUMN report.sonar_picks.transducer IS 'Its channel. DepthPic repeats a pick on each.';
COMMENT ON COLUMN report.sonar_picks.surface IS '1 is the present bottom, 2 the bottom before impoundment.';
COMMENT ON COLUMN report.sonar_picks.depth_m IS 'Of the surface below the water line.';
COMMENT ON COLUMN report.sonar_picks.latitude IS 'Of the trace, in degrees.';
COMMENT ON COLUMN report.sonar_picks.longitude IS 'Of the trace, in degrees.';
COMMENT ON COLUMN report.sonar_picks.picks_job_id IS 'The job that holds the picks.';
COMMENT ON COLUMN report.sonar_picks.line IS 'Line in that job''s file.';

CREATE VIEW report.sediment AS
SELECT l.job_id, p.*, p.pre_impoundment_m - p.bottom_m AS thickness_m
FROM survey.sonar_lines l
JOIN survey.active_jobs active ON active.id = l.job_id
CROSS JOIN survey.picks_in_use(l.job_id, 1::smallint) pic
CROSS JOIN survey.picks_in_use(l.job_id, 2::smallint) pre
CROSS JOIN LATERAL (
    SELECT t.trace, t.recorded_at, t.latitude, t.longitude, t.easting, t.northing, t.depth_m,
           bottom.depth_m AS bottom_m, ground.depth_m AS pre_impoundment_m
    FROM report.sonar_traces t,
    LATERAL (SELECT depth_m FROM survey.pick_depths WHERE job_id = pic AND recorded_number = t.recorded_number LIMIT 1) bottom,
    LATERAL (SELECT depth_m FROM survey.pick_depths WHERE job_id = pre AND recorded_number = t.recorded_number LIMIT 1) ground
    WHERE t.job_id = l.job_id AND NOT t.suspect
      AND t.transducer = (SELECT min(transducer) FROM survey.sonar_channels WHERE job_id = l.job_id)
    OFFSET 0) p
WHERE pic IS NOT NULL AND pre IS NOT NULL;

COMMENT ON VIEW report.sediment IS 'Sediment thickness, once per cycle of pings, wherever both bottoms were picked. Superseded jobs are left out.';
COMMENT ON COLUMN report.sediment.job_id IS 'The sonar line.';
COMMENT ON COLUMN report.sediment.trace IS 'A trace of its first channel.';
COMMENT ON COLUMN report.sediment.recorded_at IS 'When the trace was recorded.';
COMMENT ON COLUMN report.sediment.latitude IS 'Of the latest fix, in degrees on WGS 84.';
COMMENT ON COLUMN report.sediment.longitude IS 'Of the latest fix, in degrees on WGS 84.';
COMMENT ON COLUMN report.sediment.easting IS 'From the navigation program. The file names neither grid nor unit.';
COMMENT ON COLUMN report.sediment.northing IS 'From the navigation program. The file names neither grid nor unit.';
COMMENT ON COLUMN report.sediment.depth_m IS 'The recorder''s own depth; NULL if it found no bottom.';
COMMENT ON COLUMN report.sediment.bottom_m IS 'Picked depth of the present bottom.';
COMMENT ON COLUMN report.sediment.pre_impoundment_m IS 'Picked depth of the ground before the reservoir filled.';
COMMENT ON COLUMN report.sediment.thickness_m IS 'Their difference; negative where the picks cross.';
