package landxml_test

import (
	"bytes"
	"testing"

	"fieldbook/format/internal/xmltest"
	"fieldbook/format/landxml"
	"fieldbook/survey"
)

func TestXMLLintReadsPointsWithAnyText(t *testing.T) {
	t.Parallel()
	const name, description = `"1" <&'>`, "]]> Щ é\t<!-- two\nlines"
	var out bytes.Buffer
	err := landxml.Write(&out, landxml.Document{Name: "&amp;", Unit: survey.Metre, EPSG: 26914, Points: []survey.PointVersion{
		{Name: name, Description: description, Coordinates: survey.Coordinates{Northing: n(3347400.5), Easting: n(644300.25), Elevation: n(-1)}},
		// XML cannot hold these three characters.
		{Name: "2", Description: "a\x00\x1B\xFF", Doubt: "free-station", Coordinates: survey.Coordinates{Northing: n(1e-7), Easting: n(2)}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	const group = "/*[local-name()='LandXML']/*[local-name()='CgPoints']"
	const points = group + "/*[local-name()='CgPoint']"
	xmltest.Want(t, out.Bytes(), map[string]string{
		"count(//*[namespace-uri() != 'http://www.landxml.org/schema/LandXML-1.2'])": "0",

		"/*/*[1]/*[local-name()='Metric']/@linearUnit": "meter",
		"/*/*[2]/@epsgCode":                            "26914",
		group + "/@name":                               "&amp;",
		"count(" + points + ")":                        "2",
		points + "[1]":                                 "3347400.5000 644300.2500 -1.0000",
		points + "[1]/@name":                           name,
		points + "[1]/@desc":                           description,
		points + "[2]":                                 "0.0000 2.0000",
		points + "[2]/@desc":                           "a\uFFFD\uFFFD\uFFFD",
		group + "/*[last()]/*[2]/@value":               "free-station",
	})
	if _, err := xmltest.Lint(t, bytes.ReplaceAll(out.Bytes(), []byte("&lt;"), []byte("<")), "--noout"); err == nil {
		t.Error("xmllint lets an unescaped name pass")
	}
}
