package officetest

import (
	"fmt"
	"strings"
)

// The unit codes of Job.
const (
	Metres = 1
	USFeet = 2
)

// Job returns a collector's file of those records, begun on a day of May 2024.
func Job(name string, day, unit int, records ...string) string {
	return fmt.Sprintf("JB,NM%s,DT05-%02d-2024,TM08:00:00\r\nMO,AD0,UN%d,SF1.00000000,EC0,EO0.0,AU0\r\n%s\r\n",
		name, day, unit, strings.Join(records, "\r\n"))
}

// Stored returns the record of a stored point.
func Stored(name string, northing, easting, elevation float64, description string) string {
	return fmt.Sprintf("SP,PN%s,N %.6f,E %.6f,EL%.6f,--%s", name, northing, easting, elevation, description)
}

// GNSS returns the records of a shot that many metres north of N 1000, E 5000.
// Its RMS in height is twice that in plan.
func GNSS(name string, north float64, status string, rmsM float64) string {
	const metresPerSecond = 30.84 // of latitude, at 39 degrees
	return fmt.Sprintf("GPS,PN%[1]s,LA39.12%010.0[2]f,LN-86.342316000000,EL68.3,--TOPO\r\n--GS,PN%[1]s,N %.4[3]f,E 5000.0000,EL100.0000,--TOPO\r\n"+
		"--HRMS:%.3[4]f, VRMS:%.3[5]f, STATUS:%[6]s, SATS:9, PDOP:2.0", name, (10+north/metresPerSecond)*1e8, 1000+north, rmsM, 2*rmsM, status)
}

// MixedJob has the sound points 1, a stored one, and 10, a fixed GNSS shot. Its
// float shots 11 and 12 are good to no better than half a metre.
var MixedJob = Job("MIXED", 14, Metres, Stored("1", 900, 5000, 100, "CP"),
	GNSS("10", 10, "FIXED", 0.008), GNSS("11", 20, "FLOAT", 0.64), GNSS("12", 30, "FLOAT", 0.5))
