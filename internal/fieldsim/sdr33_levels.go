package fieldsim

import "fmt"

// writeSDRLevels writes a line as an SDR33's single-wire level records.
func writeSDRLevels(l *LevelLine) string {
	f := &sdrFile{unit: l.Unit}
	f.begin(l.Seed, l.Began)
	f.add("60LV1%-16s000777%s", "B20", sdrReal(100))
	for i, mark := range l.Marks {
		if mark.Known && (i == 0 || mark != l.Marks[0]) {
			f.add("61LV%16s%-16s%s", mark.Name, "BM", f.length(mark.Height))
		}
	}
	namesTurns, setup := newDice(l.Seed).chance(0.5), 0
	reading := func(point string, r RodReading, backsight, turning int) {
		f.add("63LV%16s%s%s%-16s%05d%05d%05d%s", point, f.length(r.Distance), f.length(r.Reading), "", setup, backsight, turning, sdrReal(0))
	}
	for _, r := range l.Runnings {
		f.stamp(r.Time)
		point := r.From.Name
		for i, s := range r.Setups {
			setup++
			f.add("62LV%05d%16s%05d", setup, point, i)
			reading(point, s.Back, 1, 0)
			if i == len(r.Setups)-1 {
				reading(r.To.Name, s.Fore, 0, 0)
				break
			}
			if point = ""; namesTurns {
				point = fmt.Sprint("TP", setup)
			}
			reading(point, s.Fore, 0, 1)
		}
	}
	return f.framed()
}
