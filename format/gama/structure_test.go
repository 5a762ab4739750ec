package gama_test

import (
	"bytes"
	"testing"

	"fieldbook/format/gama"
	"fieldbook/format/internal/xmltest"
	"fieldbook/survey/adjust"
)

func TestXMLLintValidatesANetwork(t *testing.T) {
	t.Parallel()
	const mark = `"É" <&'> 7`
	var out bytes.Buffer
	err := gama.Write(&out, "]]> \x01\xFF", []adjust.Observation{
		{From: "A", To: mark, DifferenceM: 1e-7, SigmaM: 1e-6},
		{From: mark, To: "C", DifferenceM: -2500, SigmaM: 0.02},
		{From: "C", To: "C", DifferenceM: 0.002, SigmaM: 0.001},
	}, map[string]float64{"A": -0.5, "C": -2500.5})
	if err != nil {
		t.Fatal(err)
	}
	validate := func(document []byte) error {
		_, err := xmltest.Lint(t, document, "--noout", "--schema", "testdata/levels.xsd")
		return err
	}
	if err := validate(out.Bytes()); err != nil {
		t.Error(err)
	}
	xmltest.Want(t, out.Bytes(), map[string]string{
		"//*[@adj]/@id": mark, "count(//*[@fix][@z])": "2", "//*[@from='A']/@to": mark, "//*[@to='C']/@stdev": "20",
	})
	for sound, faulty := range map[string]string{`id="C"`: `id="D"`, "stdev": "sigma", `stdev="20"`: `stdev="0"`, "gama/gama-local": "gama"} {
		if validate(bytes.ReplaceAll(out.Bytes(), []byte(sound), []byte(faulty))) == nil {
			t.Errorf("the schema lets %s pass", faulty)
		}
	}
}
