package store

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

var sonarLines = table[survey.Sonar]{"sonar_lines", "job_id", []column[survey.Sonar]{
	{"label", func(s *survey.Sonar) any { return octets(&s.Label) }},
	{"version", func(s *survey.Sonar) any { return whole(&s.Version) }},
	{"resolution_cm", func(s *survey.Sonar) any { return whole(&s.ResolutionCM) }},
	{"zone", func(s *survey.Sonar) any { return text(&s.Zone) }},
	{"zone_assumed", func(s *survey.Sonar) any { return boolean(&s.ZoneAssumed) }},
	{"trace_count", func(s *survey.Sonar) any { return whole(&s.TraceCount) }},
	{"suspect_count", func(s *survey.Sonar) any { return whole(&s.SuspectCount) }},
	{"unread_bytes", func(s *survey.Sonar) any { return whole(&s.UnreadBytes) }},
	{"started_at", func(s *survey.Sonar) any { return instant(&s.Start) }},
	{"ended_at", func(s *survey.Sonar) any { return instant(&s.End) }},
	{"max_depth_m", func(s *survey.Sonar) any { return number(&s.MaxDepthM) }},
	{"min_shift", func(s *survey.Sonar) any { return whole(&s.MinShift) }},
	{"max_shift", func(s *survey.Sonar) any { return whole(&s.MaxShift) }},
	{"west", func(s *survey.Sonar) any { return number(&s.Extent.West) }},
	{"south", func(s *survey.Sonar) any { return number(&s.Extent.South) }},
	{"east", func(s *survey.Sonar) any { return number(&s.Extent.East) }},
	{"north", func(s *survey.Sonar) any { return number(&s.Extent.North) }},
	{"grid_west", func(s *survey.Sonar) any { return number(&s.Grid.West) }},
	{"grid_south", func(s *survey.Sonar) any { return number(&s.Grid.South) }},
	{"grid_east", func(s *survey.Sonar) any { return number(&s.Grid.East) }},
	{"grid_north", func(s *survey.Sonar) any { return number(&s.Grid.North) }},
}}

var sonarChannels = table[survey.Channel]{"sonar_channels", "transducer", []column[survey.Channel]{
	{"transducer", func(c *survey.Channel) any { return whole(&c.Transducer) }},
	{"khz", func(c *survey.Channel) any { return &c.KHz }},
	{"trace_count", func(c *survey.Channel) any { return whole(&c.Traces) }},
	{"max_rate", func(c *survey.Channel) any { return whole(&c.MaxRate) }},
	{"duration_s", func(c *survey.Channel) any { return &c.DurationS }},
	{"range_m", func(c *survey.Channel) any { return &c.RangeM }},
}}

var sonarTraces = table[survey.Trace]{"sonar_traces", "trace", []column[survey.Trace]{
	{"trace", func(t *survey.Trace) any { return whole(&t.Number) }},
	{"byte_offset", func(t *survey.Trace) any { return whole(&t.ByteOffset) }},
	{"recorded_at", func(t *survey.Trace) any { return instant(&t.Time) }},
	{"suspect", func(t *survey.Trace) any { return boolean(&t.Suspect) }},
	{"is_sounding", func(t *survey.Trace) any { return boolean(&t.Sounding) }},
	{"data_offset", func(t *survey.Trace) any { return whole(&t.DataOffset) }},
	{"recorded_number", func(t *survey.Trace) any { return whole(&t.RecordedNumber) }},
	{"unit", func(t *survey.Trace) any { return whole(&t.Unit) }},
	{"speed_unit", func(t *survey.Trace) any { return whole(&t.SpeedUnit) }},
	{"speed", func(t *survey.Trace) any { return whole(&t.Speed) }},
	{"window_top_10", func(t *survey.Trace) any { return whole(&t.WindowTop10) }},
	{"window_bottom_10", func(t *survey.Trace) any { return whole(&t.WindowBottom10) }},
	{"range_10", func(t *survey.Trace) any { return whole(&t.Range10) }},
	{"draft_100", func(t *survey.Trace) any { return whole(&t.Draft100) }},
	{"tide_100", func(t *survey.Trace) any { return whole(&t.Tide100) }},
	{"heave_cm", func(t *survey.Trace) any { return whole(&t.HeaveCM) }},
	{"depth", func(t *survey.Trace) any { return number(&t.Depth) }},
	{"window_first", func(t *survey.Trace) any { return number(&t.WindowFirst) }},
	{"window_length", func(t *survey.Trace) any { return number(&t.WindowLength) }},
	{"blanking_index", func(t *survey.Trace) any { return whole(&t.BlankingIndex) }},
	{"depth_index", func(t *survey.Trace) any { return whole(&t.DepthIndex) }},
	{"range_index", func(t *survey.Trace) any { return whole(&t.RangeIndex) }},
	{"sample_count", func(t *survey.Trace) any { return whole(&t.SampleCount) }},
	{"ticks", func(t *survey.Trace) any { return whole(&t.Ticks) }},
	{"hour", func(t *survey.Trace) any { return whole(&t.Hour) }},
	{"minute", func(t *survey.Trace) any { return whole(&t.Minute) }},
	{"second", func(t *survey.Trace) any { return whole(&t.Second) }},
	{"hundredth", func(t *survey.Trace) any { return whole(&t.Hundredth) }},
	{"rate", func(t *survey.Trace) any { return whole(&t.Rate) }},
	{"khz", func(t *survey.Trace) any { return number(&t.KHz) }},
	{"event", func(t *survey.Trace) any { return octets(&t.Event) }},
	{"longitude", func(t *survey.Trace) any { return number(&t.Longitude) }},
	{"latitude", func(t *survey.Trace) any { return number(&t.Latitude) }},
	{"x", func(t *survey.Trace) any { return number(&t.X) }},
	{"y", func(t *survey.Trace) any { return number(&t.Y) }},
	{"transducer", func(t *survey.Trace) any { return whole(&t.Transducer) }},
	{"options", func(t *survey.Trace) any { return whole(&t.Options) }},
	{"delay", func(t *survey.Trace) any { return whole(&t.Delay) }},
	{"cycles", func(t *survey.Trace) any { return wholeNumber(&t.Cycles) }},
	{"volts", func(t *survey.Trace) any { return wholeNumber(&t.Volts) }},
	{"power", func(t *survey.Trace) any { return wholeNumber(&t.Power) }},
	{"gain", func(t *survey.Trace) any { return wholeNumber(&t.Gain) }},
	{"previous_size", func(t *survey.Trace) any { return wholeNumber(&t.PreviousSize) }},
	{"antenna_elevation_m", func(t *survey.Trace) any { return number(&t.AntennaElevationM) }},
	{"antenna_height_m", func(t *survey.Trace) any { return number(&t.AntennaHeightM) }},
	{"draft_m", func(t *survey.Trace) any { return number(&t.DraftM) }},
	{"tide_m", func(t *survey.Trace) any { return number(&t.TideM) }},
	{"gps_mode", func(t *survey.Trace) any { return wholeNumber(&t.GPSMode) }},
	{"hdop", func(t *survey.Trace) any { return number(&t.HDOP) }},
	{"surplus", func(t *survey.Trace) any { return octets(&t.Surplus) }},
	{"verbatim", func(t *survey.Trace) any { return octets(&t.Verbatim) }},
}}

// sonarPart keeps a sonar line. Its traces stream in both directions.
var sonarPart = part{write: writeSonar, read: readSonar}

func writeSonar(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) error {
	line := job.Sonar
	if line == nil {
		return nil
	}
	if err := sonarLines.write(ctx, tx, id, []survey.Sonar{*line}); err != nil {
		return err
	}
	if err := sonarChannels.write(ctx, tx, id, line.Channels); err != nil {
		return err
	}
	next, stop := iter.Pull2(line.Traces)
	defer stop()
	err := sonarTraces.copy(ctx, tx, id, func(row *survey.Trace) (bool, error) {
		t, err, more := next()
		if !more || err != nil {
			return false, err
		}
		*row = *t
		return true, nil
	})
	if err != nil {
		return err
	}
	return refreshSonarStatistics(ctx, tx, "survey.sonar_traces", "job_id, trace, transducer, suspect, is_sounding", line.TraceCount)
}

func readSonar(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) error {
	if job.Kind != survey.SonarJob {
		return nil
	}
	line, err := sonarLines.only(ctx, tx, id)
	if err != nil {
		return err
	}
	if line.Channels, err = sonarChannels.read(ctx, tx, id); err != nil {
		return err
	}
	var file FileID
	if err := tx.QueryRow(ctx, `SELECT file_id FROM survey.jobs WHERE id = $1`, id).Scan(&file); err != nil {
		return fmt.Errorf("find the file of the samples: %w", err)
	}
	original, err := openOriginal(ctx, tx, file)
	if err != nil {
		return err
	}
	line.File, line.Traces = original.Data, streamTraces(ctx, tx, id, line.TraceCount)
	job.Sonar = line
	return nil
}

// streamTraces reads traces a page at a time. One long query would keep the
// connection from fetching their samples.
func streamTraces(ctx context.Context, db querier, id JobID, count int) iter.Seq2[*survey.Trace, error] {
	const pageSize = 4096
	sql := "SELECT " + strings.Join(sonarTraces.names(), ", ") +
		" FROM survey.sonar_traces WHERE job_id = $1 AND trace BETWEEN $2 AND $3 ORDER BY trace"
	return func(yield func(*survey.Trace, error) bool) {
		var row survey.Trace
		fields, page := sonarTraces.bind(&row), make([]survey.Trace, 0, min(pageSize, count))
		for first := 1; first <= count; first += pageSize {
			last := min(first+pageSize-1, count)
			page = page[:0]
			rows, _ := db.Query(ctx, sql, id, first, last) // its error comes from ForEachRow
			_, err := pgx.ForEachRow(rows, fields, func() error { page = append(page, row); return nil })
			if err == nil && len(page) != last-first+1 {
				err = errors.New("some of their rows are missing; reprocess the file")
			}
			if err != nil {
				yield(nil, fmt.Errorf("read traces %d to %d of job %d: %w", first, last, id, err))
				return
			}
			for i := range page {
				if !yield(&page[i], nil) {
					return
				}
			}
		}
	}
}

// recordCount returns how many source records a job has. The trail of a long
// sonar line does not cover them all.
func recordCount(job *survey.Job) int {
	if job.Sonar != nil {
		return job.Sonar.TraceCount
	}
	return job.Trail.Len()
}
