package query

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"fieldbook/format/gama"
	"fieldbook/format/sheet"
	"fieldbook/format/vertobs"
	"fieldbook/store"
	"fieldbook/survey"
)

// Gama is a leveling network as input for GNU Gama's gama-local.
const Gama ExportFormat = "gama"

func (e Export) checkLevelingOptions() error {
	switch {
	case e.WithEquipment && (e.As != Native || e.Job.Format != survey.VertObs):
		return badRequest("equipment records can be added only to a VERT OBS job exported as %s", Native)
	case e.As != Gama && (len(e.Datum.Holds) > 0 || e.Datum.Orthometric):
		return badRequest("held marks and the orthometric correction apply only to an export as %s", Gama)
	}
	return nil
}

// exportGama writes the network that Adjust would adjust.
func (a *Archive) exportGama(ctx context.Context, w io.Writer, e Export) error {
	n := Network{Project: e.Project.Name, Datum: e.Datum, Notify: e.Notify}
	if n.Project == "" {
		n.Job = &e.Job
	}
	network, held, err := a.network(ctx, n)
	if err != nil {
		return err
	}
	return blameRequest(gama.Write(w, "Leveling of "+n.name(), network.Observations, held))
}

func (a *Archive) exportAbstractCSV(ctx context.Context, w io.Writer, e Export) error {
	entries, err := a.Abstract(ctx, e.Job.ID, Page{})
	if err != nil {
		return err
	}
	csv := sheet.NewWriter(w)
	_ = csv.Write("accession", "part", "ssn", "designation", "pid", "distance_m", "keyed_distance_m", // Flush reports any error
		"elevation_m", "keyed_elevation_m", "corrected_elevation_m")
	for _, m := range entries {
		_ = csv.Write(string(m.Accession), string(m.Part), strconv.Itoa(m.SSN), string(m.Designation), string(m.PID),
			m.DistanceM.Fixed(1), m.KeyedDistanceM.Fixed(1), m.ElevationM.Fixed(5), m.KeyedElevationM.Fixed(5), m.CorrectedM.Fixed(5))
	}
	return csv.Flush()
}

// statement is where some job states a piece of equipment.
type statement struct {
	Job   store.JobID `json:"job_id"`
	First int         `json:"line"`
	Last  int         `json:"last_line"`
	Date  survey.Date `json:"day"`
}

// reliedOn finds the statements that govern a job's runnings and that it does
// not make itself: each calibration in force, and ahead of those of a rod, a
// description of that rod. Of equal statements it takes the oldest.
const reliedOn = `(
	WITH used AS (
		SELECT DISTINCT kind, code, serial, serial_key, governed_by FROM survey.equipment_mentions WHERE job_id = $1 AND used
	), calibrated AS (
		SELECT c.* FROM used u
		JOIN survey.history h ON (h.kind, h.code, h.serial) = (u.kind, u.code, u.serial) AND h.determined_on IS NOT DISTINCT FROM u.governed_by,
		LATERAL (
			SELECT c.* FROM survey.calibrations c JOIN survey.active_jobs j ON j.id = c.job_id
			WHERE (c.kind, c.code, c.serial) = (h.kind, h.code, h.serial)
			  AND survey.first_day(c.determined_on) IS NOT DISTINCT FROM survey.first_day(h.determined_on)
			ORDER BY c.job_id = $1 DESC,
			         (c.stadia_factor, c.excess_mm_per_m, c.index_error, c.expansion_per_c, c.temperature_c) IS DISTINCT FROM
			         (h.stadia_factor, h.excess_mm_per_m, h.index_error, h.expansion_per_c, h.temperature_c),
			         c.stated_on, j.name, c.line
			LIMIT 1) c
		WHERE c.job_id <> $1
	)
	SELECT kind, code, serial, job_id, line, last_line, survey.first_day(determined_on) AS day, 2 AS place FROM calibrated
	UNION ALL
	SELECT d.kind, d.code, d.serial, d.job_id, d.line, d.line, NULL, 1
	FROM (SELECT DISTINCT code, serial, serial_key FROM used WHERE kind = 'rod') u
	JOIN survey.inventory i ON (i.kind, i.code, i.serial) = ('rod', u.code, u.serial),
	LATERAL (
		SELECT d.* FROM survey.devices d JOIN survey.active_jobs j ON j.id = d.job_id
		WHERE (d.kind, d.code, d.serial, d.serial_key) = ('rod', u.code, u.serial, u.serial_key)
		ORDER BY d.job_id = $1 DESC, d.rod_unit IS DISTINCT FROM i.rod_unit, d.stated_on, j.name, d.line
		LIMIT 1) d
	WHERE d.job_id <> $1 OR (d.kind, d.code, d.serial) IN (SELECT kind, code, serial FROM calibrated)
) relied_on`

// borrowedEquipment returns the records that would let a data set stand alone.
func (a *Archive) borrowedEquipment(ctx context.Context, e Export) ([]vertobs.Borrowed, error) {
	s := &selection{from: reliedOn, order: `kind, code, serial COLLATE "C", place, day`, args: []any{e.Job.ID}}
	statements, err := list[statement](ctx, a, s, Page{})
	if err != nil {
		return nil, err
	}
	var borrowed []vertobs.Borrowed
	for _, st := range statements {
		records, err := a.store.Records(ctx, st.Job, st.First, st.Last)
		if err != nil {
			return nil, err
		}
		for _, r := range records {
			borrowed = append(borrowed, vertobs.Borrowed{Record: r, Date: st.Date})
		}
	}
	findings, err := a.Findings(ctx, FindingFilter{Job: &e.Job}, Page{})
	for _, f := range findings {
		switch f.Code {
		case "unknown-equipment", "uncalibrated-rod", "equipment-conflict":
			e.Notify(fmt.Sprintf("the data set may not stand alone: %s", f.Message))
		}
	}
	return borrowed, err
}
