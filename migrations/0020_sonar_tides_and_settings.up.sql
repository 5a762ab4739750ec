-- Tides, depths from a channel that stands in for the first, and the rest of a
-- trace's header as typed columns. Lines that are stored already get the first
-- two when they are read again.

ALTER TABLE survey.sonar_traces
    ADD stands_in     boolean NOT NULL DEFAULT false,
    ADD tidal         boolean NOT NULL DEFAULT false,
    ADD depth_datum_m real;

CREATE OR REPLACE VIEW report.sonar_lines AS
SELECT job_id, (version / 16) || '.' || (version % 16) AS version, started_at, ended_at, zone AS time_zone, zone_assumed,
       trace_count, suspect_count, unread_bytes, max_depth_m, west, south, east, north,
       encode(label, 'escape') AS label, nullif(resolution_cm, 0) AS resolution_cm
FROM survey.sonar_lines;

COMMENT ON COLUMN report.sonar_lines.label IS 'The recorder''s name for the line, from the file header: YYMMDD and a number.';
COMMENT ON COLUMN report.sonar_lines.resolution_cm IS 'Depth from one sample to the next, which only versions up to 1.6 state.';

COMMENT ON COLUMN report.sonar_channels.transducer IS 'Identifies the channel: 1 is the highest frequency. The first that is on measures the depth.';

CREATE OR REPLACE VIEW report.sonar_traces AS
SELECT job_id, trace, transducer, khz::float8, recorded_at,
       CASE WHEN has_fix THEN latitude END AS latitude, CASE WHEN has_fix THEN longitude END AS longitude,
       CASE WHEN bottom > 0 THEN bottom END AS depth_m, sample_count, suspect, is_sounding,
       CASE WHEN has_grid THEN x END AS easting, CASE WHEN has_grid THEN y END AS northing,
       coalesce(CASE WHEN options & 4 <> 0 THEN antenna_elevation_m::float8 - antenna_height_m END,
                CASE WHEN tidal THEN tide_m::float8 END) AS water_level_m,
       draft_m::float8, tide_m::float8, heave_cm / 100::float8 AS heave_m, sound_speed_m_s, rate AS sample_rate_hz,
       draft_m + delay * spacing AS first_sample_m, spacing AS sample_spacing_m,
       CASE WHEN bottom > 0 THEN depth_index END AS bottom_sample, options & 1 <> 0 AS bipolar,
       cycles, volts AS volts_code, power, gain, nullif(gps_mode, -1) AS gps_mode, nullif(hdop, -1)::float8 AS hdop,
       encode(event, 'escape') AS event, recorded_number, byte_offset,
       stands_in, depth::float8 AS recorded_depth_m,
       options & 4 <> 0 AS rtk_mode, antenna_elevation_m::float8, antenna_height_m::float8,
       CASE unit WHEN 0 THEN 'feet' WHEN 1 THEN 'metres' WHEN 2 THEN 'fathoms' END AS display_unit,
       window_top_10 * unit_m / 10 AS window_top_m, window_bottom_10 * unit_m / 10 AS window_bottom_m,
       window_first::float8 AS window_first_sample, window_length::float8 AS window_sample_count,
       range_10 * unit_m / 10 AS range_m, range_index AS range_sample,
       draft_m + (blanking_index::integer + delay) * spacing AS blanking_m, blanking_index AS blanking_sample,
       delay AS delay_samples, CASE WHEN volts BETWEEN 0 AND 3 THEN 10 / 2::float8 ^ volts END AS full_scale_v,
       CASE WHEN hour < 24 AND minute < 60 AND second < 60 AND hundredth < 100
            THEN make_time(hour, minute, second + hundredth / 100::float8) END AS clock_time,
       ticks AS clock_ticks, previous_size AS previous_record_bytes
FROM survey.sonar_traces,
LATERAL (SELECT abs(longitude) <= 180 AND abs(latitude) <= 90 AND (longitude <> 0 OR latitude <> 0) AS has_fix,
                x IS NOT NULL AND y IS NOT NULL AND (x <> 0 OR y <> 0) AS has_grid,
                depth::float8 + coalesce(depth_datum_m, 0) AS bottom,
                CASE unit WHEN 0 THEN 0.3048::float8 WHEN 1 THEN 1 WHEN 2 THEN 1.8288 END AS unit_m,
                speed * CASE speed_unit WHEN 0 THEN 0.3048::float8 WHEN 1 THEN 1 END AS sound_speed_m_s) known,
LATERAL (SELECT sound_speed_m_s / 2 / nullif(rate, 0) AS spacing) sampled;

COMMENT ON COLUMN report.sonar_traces.depth_m IS 'Below the water line, draft included; NULL if no bottom was found. The lower channels repeat that of the highest one that is on.';
COMMENT ON COLUMN report.sonar_traces.water_level_m IS 'Elevation of the water line: from the antenna in RTK mode, else the tide if one is recorded.';
COMMENT ON COLUMN report.sonar_traces.tide_m IS 'Mean water line above the geoid, as recorded. A recorder that has no tide writes 0.';
COMMENT ON COLUMN report.sonar_traces.stands_in IS 'This trace looked for the bottom because the line''s first channel was off.';
COMMENT ON COLUMN report.sonar_traces.recorded_depth_m IS 'As in the file: below the geoid up to version 4.1, and far below 0 if no bottom was found.';
COMMENT ON COLUMN report.sonar_traces.rtk_mode IS 'True if the antenna gives the water level.';
COMMENT ON COLUMN report.sonar_traces.antenna_elevation_m IS 'Of the GNSS antenna above the geoid. It means little outside RTK mode. NULL before version 4.2.';
COMMENT ON COLUMN report.sonar_traces.antenna_height_m IS 'Of the GNSS antenna above the water line, as the operator set it. NULL before version 4.2.';
COMMENT ON COLUMN report.sonar_traces.display_unit IS 'feet, metres or fathoms: what the operator worked in. Lengths here are all in metres.';
COMMENT ON COLUMN report.sonar_traces.window_top_m IS 'Least depth that the operator had on the screen.';
COMMENT ON COLUMN report.sonar_traces.window_bottom_m IS 'Greatest depth that the operator had on the screen.';
COMMENT ON COLUMN report.sonar_traces.window_first_sample IS 'The sample at the top of the screen, from 0. It may have a fraction.';
COMMENT ON COLUMN report.sonar_traces.window_sample_count IS 'Samples on the screen. It may have a fraction.';
COMMENT ON COLUMN report.sonar_traces.range_m IS 'Greatest depth that can be shown: the transducer''s range and the draft.';
COMMENT ON COLUMN report.sonar_traces.range_sample IS 'The search for the bottom ends at this sample, from 0.';
COMMENT ON COLUMN report.sonar_traces.blanking_m IS 'Depth of blanking_sample below the water line. No shallower bottom can be found.';
COMMENT ON COLUMN report.sonar_traces.blanking_sample IS 'The search for the bottom starts after this sample, from 0.';
COMMENT ON COLUMN report.sonar_traces.delay_samples IS 'Samples missed after the start of the pulse.';
COMMENT ON COLUMN report.sonar_traces.full_scale_v IS 'The volts that volts_code stands for.';
COMMENT ON COLUMN report.sonar_traces.clock_time IS 'Time of day by the recorder''s clock, which a line with no date has too.';
COMMENT ON COLUMN report.sonar_traces.clock_ticks IS 'Of the recorder''s timer since midnight, at 1193180/65536 a second.';
COMMENT ON COLUMN report.sonar_traces.previous_record_bytes IS 'Size of the record before, as this one states it. NULL before version 4.0.';

CREATE OR REPLACE VIEW report.soundings AS
SELECT job_id, trace, recorded_at, latitude, longitude, depth_m, water_level_m - depth_m AS elevation_m,
       easting, northing, khz, draft_m, sound_speed_m_s, water_level_m
FROM report.sonar_traces
WHERE is_sounding AND job_id IN (SELECT id FROM survey.active_jobs);

COMMENT ON COLUMN report.soundings.elevation_m IS 'Of the bottom, if RTK or a tide gave the water level.';
COMMENT ON COLUMN report.soundings.water_level_m IS 'Elevation of the water line, by RTK or else by the tide.';

CREATE OR REPLACE VIEW report.sonar_pick_files AS
SELECT s.job_id AS picks_job_id, m.job_id, archive.file_name(j.file_id) AS file_name, s.surface, m.joined_by,
       coalesce(s.job_id = survey.picks_in_use(m.job_id, s.surface), false) AS in_use,
       (SELECT count(*) FROM survey.picks p WHERE p.job_id = s.job_id) AS pick_count,
       s.sound_speed AS sound_speed_m_s, s.draft_m, s.tide_m,
       CASE s.unit WHEN 0 THEN 'feet' WHEN 1 THEN 'metres' ELSE 'fathoms' END AS depth_unit, s.positions
FROM survey.pick_sets s
JOIN survey.jobs j ON j.id = s.job_id
LEFT JOIN survey.pick_matches m ON m.picks_job_id = s.job_id;

COMMENT ON COLUMN report.sonar_pick_files.tide_m IS 'The tide in the header. It is not applied.';
COMMENT ON COLUMN report.sonar_pick_files.depth_unit IS 'feet, metres or fathoms: the unit of the file. The views give metres.';
COMMENT ON COLUMN report.sonar_pick_files.positions IS 'What locates the picks: geographic, grid or distance.';

CREATE OR REPLACE VIEW report.sonar_picks AS
SELECT l.job_id, p.trace, p.transducer, s.surface, p.depth_m, p.latitude, p.longitude, used AS picks_job_id, p.line, p.stands_in
FROM survey.sonar_lines l
CROSS JOIN LATERAL (SELECT DISTINCT surface FROM survey.pick_matches m WHERE m.job_id = l.job_id) s
CROSS JOIN survey.picks_in_use(l.job_id, s.surface) used
CROSS JOIN LATERAL (
    SELECT t.trace, t.transducer, t.latitude, t.longitude, t.stands_in, pick.depth_m, pick.line
    FROM report.sonar_traces t,
    LATERAL (SELECT * FROM survey.pick_depths WHERE job_id = used AND recorded_number = t.recorded_number LIMIT 1) pick
    WHERE t.job_id = l.job_id AND NOT t.suspect
    OFFSET 0) p;

COMMENT ON COLUMN report.sonar_picks.stands_in IS 'The trace looked for the bottom because the line''s first channel was off.';

CREATE OR REPLACE VIEW report.sediment AS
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
      AND (t.stands_in OR t.transducer = (SELECT min(transducer) FROM survey.sonar_channels WHERE job_id = l.job_id))
    OFFSET 0) p
WHERE pic IS NOT NULL AND pre IS NOT NULL;

COMMENT ON COLUMN report.sediment.trace IS 'A trace of the highest channel that was on.';
