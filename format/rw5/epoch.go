package rw5

import (
	"cmp"
	"math"

	"fieldbook/survey"
)

// TDS and its relatives make a GNSS shot of several records: AH for the
// antenna, EP for the position, and BL and GS, which name the point.

// epochSolutions lists the solutions by the GM field of an EP record.
var epochSolutions = map[float64]survey.Solution{
	1: survey.OtherSolution, 2: survey.AutonomousSolution, 3: survey.FloatSolution, 4: survey.FixedSolution,
	5: survey.OtherSolution, 6: survey.DifferentialSolution, 7: survey.DifferentialSolution,
}

// baseAntenna is the DC field of an AH record that is not about the rover.
const baseAntenna = "1"

// antennaHeight reads an AH record. RA is the height to the phase centre.
func (r *reader) antennaHeight() {
	if r.rec.value("DC") != baseAntenna {
		r.antennaM = r.job.Unit.Convert(r.get("RA"), survey.Metre)
	}
}

func (r *reader) loseAntennaHeight() { r.antennaM = survey.Number{} }

// epoch reads an EP record. It starts a shot, unless that began with its vector.
func (r *reader) epoch() {
	if r.block.fix != 0 || r.block.gridded || r.block.vector == 0 {
		r.block = block{}
	}
	r.addFix(survey.Fix{
		Latitude: r.get("LA"), Longitude: r.get("LN"), EllipsoidHeightM: r.get("HT"), AntennaHeightM: r.antennaM,
		HorizontalRMSM: cmp.Or(r.get("RH"), survey.Known(math.Hypot(r.get("RN").Float(), r.get("RE").Float()))),
		VerticalRMSM:   r.get("RV"), HDOP: r.get("DH"), VDOP: r.get("DV"), Solution: epochSolutions[r.get("GM").Float()],
	})
	r.epochTime()
}

func (r *reader) loseEpoch() { r.block = block{} }

// occupation reads an HCRV record, which adds a date and counts to the EP before it.
func (r *reader) occupation() {
	f := r.fix()
	if f == nil {
		return
	}
	f.Readings, f.Satellites = r.get("EPCH"), r.get("NALL")
	r.occupationTime(r.rec.value("HCTM"))
}

// baseline reads a BL record. One that is not about the shot in hand starts the next.
func (r *reader) baseline() {
	if f := r.shotNamed(); f == nil || f.Base || r.block.vector != 0 {
		r.block = block{}
	}
	r.vector()
}
