package projects_test

import (
	"strings"
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/survey"
)

func TestAFaultyTransferYieldsToItsResend(t *testing.T) {
	t.Parallel()
	truth := map[string]spot{"1": {1900, 5000, 100}, "2": {2000, 5000, 100}, "3": {2100, 5000, 100}, "9": {1910, 5000, 100}}
	records := crewtest.SDRJob("JOB1", 1, crewtest.SDRDay(14),
		crewtest.SDRPosition("1", truth["1"]), crewtest.SDRPosition("2", truth["2"]), crewtest.SDRPosition("3", truth["3"]))
	borrower := crewtest.New("TOPO", 15, survey.Metre).Occupy("1", truth["1"]).Shoot("9", truth["9"])
	// The smaller northing would win a tie on content.
	garble := strings.NewReplacer("1900.", "1100.").Replace
	sound, unsummed := sealed(records), "\x02\r\n"+records+"\x0300000\r\n"
	cut := sound[:strings.LastIndex(sound, "08KI")+10]
	for name, c := range map[string]struct{ faulty, resend, findings, reason string }{
		"garbled and cut off":     {garble(cut), sound, "1", "a sound version beats"},
		"its end garbled":         {strings.Replace(garble(sound), "\x03", "#", 1), sound, "1", "a sound version beats"},
		"unframed":                {garble(records), sound, "1", "a sound version beats"},
		"resent with no checksum": {garble(sound), unsummed, "0", "its transfer was damaged"},
		"cut off, resent bare":    {garble(cut), records, "0", "its transfer was damaged or cut off"},
		"only cut off":            {cut, sound, "0", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			eitherWay(t, []any{c.faulty, borrower, c.resend}, func(a *archive) {
				a.wantSite(truth)
				a.wantValue(`SELECT count(*) FROM findings WHERE code = 'damaged-copy'`, c.findings)
				if c.reason != "" {
					a.wantReasons("1", "position", c.reason)
				}
			})
		})
	}
	t.Run("other work, and a corrected copy", func(t *testing.T) {
		t.Parallel()
		a := newArchive(t)
		const doubted = `SELECT string_agg(job_id::text, ' ') FROM findings WHERE code = 'damaged-copy'`
		a.submit("site", sound, garble(records), strings.NewReplacer("14-May", "20-May", "2100.", "2200.").Replace(records))
		a.wantValue(doubted, "2")
		a.must(a.Supersede(t.Context(), 1, 2, byPat))
		a.wantValue(doubted, "")
	})
}
