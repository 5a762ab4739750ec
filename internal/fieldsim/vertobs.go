package fieldsim

import (
	"fmt"
	"math"
	"time"
)

// deck writes the cards of an NGS VERT OBS data set, for first order, class II.
type deck struct {
	lines
	*LevelLine
	sequence   int
	heightUnit string
	halfStadia bool
}

const (
	longDate  = "20060102"
	shortDate = "060102"
)

func (d *deck) card(format string, args ...any) {
	d.sequence += 10
	d.add("%06d%-74s", d.sequence, fmt.Sprintf(format, args...))
}

func writeVertObs(l *LevelLine) string {
	d := &deck{LevelLine: l, heightUnit: "MT", halfStadia: newDice(l.Seed).chance(0.5)}
	if l.Unit != Metre {
		d.heightUnit = "FT"
	}
	ended, runCode := l.Runnings[len(l.Runnings)-1].Time, 1
	if l.Layout == OutAndBack || l.Layout == BySection {
		runCode = 2
	}
	d.card("*SM*VERTOBS %-6s%-42s88    %s", "SIM", "SIMULATED PARTY", ended.AddDate(0, 2, 0).Format(longDate))
	d.card("*10*%-13s%s%sMM4.0 12CO    ABC%-21s%d", "L1", l.Began.Format(longDate), ended.Format(longDate), "SIM", runCode)
	d.equipment()
	d.abstract()
	for i, r := range l.Runnings {
		if i == 0 || r.Time.Day() != l.Runnings[i-1].Time.Day() {
			d.card("*40*%s231%-8s 316%-8s316%-8s150%11s%-5sT0750", r.Time.Format(shortDate), "1", "A", "B", "", thousandths(l.Collimation))
		}
		d.running(r)
	}
	d.card("*SM*")
	return d.String()
}

// thousandths writes a small ratio in millimetres per metre, with no zero before the point.
func thousandths(ratio float64) string {
	text := fmt.Sprintf("%.3f", math.Abs(ratio)*1000)[1:]
	if ratio < 0 {
		return "-" + text
	}
	return text
}

func (d *deck) equipment() {
	calibrated := d.Began.AddDate(0, -8, 0)
	d.card("*20*231%-8s%-16s%-12s%-20s%s100", "1", "ZEISS", "NI1", "SIM", calibrated.Format(longDate))
	for _, serial := range []string{"A", "B"} {
		d.card("*21*316%-8s%-16s%-12s%-20sCM1", serial, "KERN", "INVAR", "SIM")
		d.card("*22*316%-8s%-6s%sC%-4d%-6.4f %-6s 0", serial, "LAB", calibrated.Format(shortDate),
			calibrationCelsius, invarExpansion*1e4, thousandths(d.RodExcess))
	}
}

// abstract carries the distance and elevation along the line as the party does, blunder and all.
func (d *deck) abstract() {
	entry := func(mark BenchMark, distance, height float64) {
		d.card("*30*%04d%-25sKM%-8.2f%s%-10.4f", mark.Number, mark.Name, distance/1000, d.heightUnit, d.Unit.of(height))
	}
	distance, height := 0.0, d.Marks[0].Height
	entry(d.Marks[0], distance, height)
	for _, s := range d.Sections() {
		distance, height = distance+s.Length, height+s.Observed
		entry(s.To, distance, height)
	}
}

func (d *deck) running(r Running) {
	// With a factor of 100, a metre of sight is a centimetre of intercept. Sums are keyed in tenths.
	code, tenths := "F", 10.0
	if d.halfStadia {
		code, tenths = "H", 5
	}
	rise, back, fore := r.Totals()
	d.card("*41*%s%04d%04dT%s%sC%-4.1f%-4.1f01%03d%s%5.0f%5.0f%7s%s%-10.5fABC",
		r.Time.Format(shortDate), r.From.Number, r.To.Number, r.Time.Format("1504"), r.Time.Add(time.Hour).Format("1504"),
		r.Celsius, r.Celsius, len(r.Setups), code, back*tenths, fore*tenths, "", d.heightUnit, d.Unit.of(rise))
}
