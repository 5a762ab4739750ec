package leveling

import (
	"math"

	"fieldbook/survey"
)

const (
	mmPerM = 1000
	mPerKM = 1000

	// shortestSectionM is the length below which limits stop shrinking.
	shortestSectionM = 100
)

// standard holds the limits of an order and class. Zero means that it sets none.
type standard struct {
	section, loop float64 // mm per root km
	imbalanceM    float64 // over a section
	collimation   float64 // mm per m
	calibrated    bool    // its rods must be calibrated
}

// standards follows the Federal Geodetic Control Committee's specifications of
// 1984, and for work with no class the older limits of 0.017 and 0.035 ft per
// root mile.
var standards = map[survey.OrderClass]standard{
	"10": {section: 4.1, calibrated: true},
	"11": {section: 3, loop: 4, imbalanceM: 4, collimation: 0.05, calibrated: true},
	"12": {section: 4, loop: 5, imbalanceM: 10, collimation: 0.05, calibrated: true},
	"20": {section: 8.41, calibrated: true},
	"21": {section: 6, loop: 6, imbalanceM: 10, collimation: 0.05, calibrated: true},
	"22": {section: 8, loop: 8, imbalanceM: 10, collimation: 0.05, calibrated: true},
	"30": {section: 12, loop: 12, imbalanceM: 10, collimation: 0.10},
}

// sectionFactor is the line's own tolerance factor, else that of its class.
func sectionFactor(line survey.LevelLine) survey.Number {
	if line.ToleranceFactor.Float() > 0 {
		return line.ToleranceFactor
	}
	if factor := standards[line.Class].section; factor > 0 {
		return survey.Known(factor)
	}
	return survey.Number{}
}

func loopFactor(line survey.LevelLine) survey.Number {
	if factor := standards[line.Class].loop; factor > 0 {
		return survey.Known(factor)
	}
	return sectionFactor(line)
}

// ToleranceMM returns the misclosure allowed over a length, for a factor in
// millimetres per root kilometre.
func ToleranceMM(factor, lengthM survey.Number) survey.Number {
	return survey.Known(factor.Float() * math.Sqrt(max(lengthM.Float(), shortestSectionM)/mPerKM))
}

// within judges a misclosure. It returns nil if either value is blank.
func within(misclosure, tolerance survey.Number) *bool {
	if misclosure.Blank() || tolerance.Blank() {
		return nil
	}
	const noise = 1e-6 // a misclosure at the very limit passes
	return new(math.Abs(misclosure.Float()) <= tolerance.Float()+noise)
}

func fails(verdict *bool) bool { return verdict != nil && !*verdict }
