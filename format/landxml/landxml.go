// Package landxml writes points as the CgPoints of a LandXML 1.2 document.
package landxml

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"time"

	"fieldbook/survey"
)

// Document is a group of points.
type Document struct {
	Name string
	Unit survey.LengthUnit
	EPSG int // 0 if the grid is not known
	Date time.Time
	// Points must each have a northing and an easting, in Unit.
	Points []survey.PointVersion
}

type root struct {
	XMLName  xml.Name `xml:"http://www.landxml.org/schema/LandXML-1.2 LandXML"`
	Version  string   `xml:"version,attr"`
	Date     string   `xml:"date,attr"`
	Time     string   `xml:"time,attr"`
	Metric   *units   `xml:"Units>Metric"`
	Imperial *units   `xml:"Units>Imperial"`
	System   *system  `xml:"CoordinateSystem"`
	Group    group    `xml:"CgPoints"`
}

// units has the attributes that the schema requires, though only lengths are written.
type units struct {
	Linear      string `xml:"linearUnit,attr"`
	Area        string `xml:"areaUnit,attr"`
	Volume      string `xml:"volumeUnit,attr"`
	Temperature string `xml:"temperatureUnit,attr"`
	Pressure    string `xml:"pressureUnit,attr"`
}

type system struct {
	EPSG int `xml:"epsgCode,attr"`
}

type group struct {
	Name   string  `xml:"name,attr"`
	Points []point `xml:"CgPoint"`
}

type point struct {
	Name        string `xml:"name,attr"`
	Code        string `xml:"code,attr,omitempty"`
	Description string `xml:"desc,attr,omitempty"`
	// Position is the northing, the easting and, if there is one, the elevation.
	Position string `xml:",chardata"`
}

// Write writes a document.
func Write(w io.Writer, d Document) error {
	const decimals = 4
	doc := root{Version: "1.2", Date: d.Date.Format(time.DateOnly), Time: d.Date.Format(time.TimeOnly), Group: group{Name: d.Name}}
	switch d.Unit {
	case survey.Metre:
		doc.Metric = &units{"meter", "squareMeter", "cubicMeter", "celsius", "milliBars"}
	case survey.Foot:
		doc.Imperial = &units{"foot", "squareFoot", "cubicYard", "fahrenheit", "inHG"}
	case survey.USFoot:
		doc.Imperial = &units{"USSurveyFoot", "squareFoot", "cubicYard", "fahrenheit", "inHG"}
	default:
		return fmt.Errorf("write LandXML: unknown length unit %q", d.Unit)
	}
	if d.EPSG != 0 {
		doc.System = &system{d.EPSG}
	}
	for i := range d.Points {
		p := &d.Points[i]
		// Programs differ over which of the two they show, so both are given.
		doc.Group.Points = append(doc.Group.Points, point{p.Name, p.Description, p.Description,
			strings.TrimSpace(p.Northing.Fixed(decimals) + " " + p.Easting.Fixed(decimals) + " " + p.Elevation.Fixed(decimals))})
	}
	text, err := xml.MarshalIndent(doc, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	if err != nil {
		return fmt.Errorf("write LandXML: %w", err)
	}
	return nil
}
