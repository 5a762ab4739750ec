package backup_test

import (
	"strings"
	"testing"

	"fieldbook/store"
)

func TestVerifyFindsBrokenReferencesAndGuards(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	a.ingest("control.sdr", read(t, "../../../testdata/samples/mill-creek-control.sdr"))
	a.tamper(`DELETE FROM survey.jobs; DELETE FROM archive.arrivals; ALTER TABLE archive.chunks DISABLE TRIGGER never_changed;
		ALTER TABLE archive.arrivals ENABLE REPLICA TRIGGER never_changed;
		DROP TRIGGER never_changed ON archive.decisions; DROP TRIGGER keep_seal ON archive.pins;
		DROP TRIGGER insert_needs_job ON survey.records; DROP TRIGGER delete_observations ON survey.jobs;
		CREATE OR REPLACE TRIGGER never_changed BEFORE DELETE ON archive.files EXECUTE FUNCTION archive.refuse_change()`)
	wantText(t, a.problems(),
		"rows of survey.point_versions refer to (1)", "rows of survey.setups refer to (1)", "its jobs are missing", "no arrival",
		"never_changed on archive.chunks is switched off", "never_changed on archive.arrivals is switched off",
		"never_changed on archive.decisions was dropped", "keep_seal on archive.pins was dropped", "never_changed on archive.files was dropped or altered",
		"insert_needs_job on survey.records was dropped", "delete_observations on survey.jobs was dropped")
}

func TestDecisionsMadeByFieldbookBreakNoSeal(t *testing.T) {
	t.Parallel()
	a, ctx := newArchive(t).fill().decide(), t.Context()
	a.exec("ALTER TABLE archive.pins ADD later integer NOT NULL DEFAULT 0")
	a.pin("BM2")
	must(t, a.Unpin(ctx, "Lot 9", "BM2", byOffice))
	must(t, a.Reinstate(ctx, 2, byOffice))
	must(t, a.Supersede(ctx, 1, 2, byOffice))
	must(t, a.CreateProject(ctx, "Lot 10", func(*store.ProjectSettings) {}, byOffice))
	must(t, a.SetProject(ctx, "Lot 9", func(s *store.ProjectSettings) { s.EPSG = 26915 }, byOffice))
	must(t, a.AddJobs(ctx, "Lot 10", []store.JobID{1, 2}, byOffice))
	must(t, a.RemoveJobs(ctx, "Lot 10", []store.JobID{1, 2}, byOffice))
	must(t, a.RevokeToken(ctx, "Front desk"))
	a.ingest("a.rw5", job("A"))
	restored := newArchive(t)
	restored.restore(a.backUp(t.TempDir()))
	restored.rebuild()
	if got := a.problems() + restored.problems(); got != "" {
		t.Error(got)
	}
}

func TestAProjectTakesItsUnitFromAJobWithoutADecision(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	must(t, a.CreateProject(t.Context(), "Lot 9", func(*store.ProjectSettings) {}, byOffice))
	dir := a.backUp(t.TempDir())
	a.fill().backUp(dir)
	if got := a.problems(); got != "" {
		t.Error(got)
	}
}

func TestVerifyFindsDecisionsChangedByHand(t *testing.T) {
	t.Parallel()
	dir, a := newArchive(t).fill().decide().backUp(t.TempDir()), newArchive(t)
	for sql, want := range map[string]string{
		"UPDATE archive.pins SET northing = 1085.33":                    "northing was 1085.32 and is 1085.33",
		"UPDATE archive.pins SET released_by = 2":                       "released_by was null and is 2",
		"TRUNCATE archive.pins":                                         "archive.pins with decision_id 1 was deleted",
		"UPDATE archive.rulings SET withdrawn = false":                  "withdrawn was true and is false",
		"INSERT INTO archive.rulings VALUES (1, true)":                  "archive.rulings with job_id 1 was added",
		"DELETE FROM archive.memberships WHERE job_id = 1":              "archive.memberships with job_id 1 was deleted",
		"UPDATE archive.projects SET horizontal_tolerance_m = 5":        "and is 5",
		"UPDATE archive.tokens SET scopes = '{read,edit}'":              `scopes was ["read"] and is ["read", "edit"]`,
		"UPDATE archive.tokens SET sha256 = sha256('x')":                "sha256 was",
		"UPDATE archive.tokens SET name = 'x', revoked_at = created_at": "name was",
	} {
		for _, change := range []func(string){a.exec, a.tamper} {
			a.empty()
			a.restore(dir)
			change(sql)
			if got := a.problems(); !strings.Contains(got, want) || strings.Count(got, "outside fieldbook") != 1 {
				t.Errorf("%s: want one problem with %q, got:\n%s", sql, want, got)
			}
		}
	}
	a.tamper("UPDATE archive.decisions SET decided_by = 'nobody'")
	wantText(t, a.problems(), `decided_by was "office" and is "nobody"`)
}
