package query_test

import (
	"fmt"
	"slices"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/survey"
)

func TestTheCalibrationThatGovernsADate(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	o.Take(officetest.Sample(t, officetest.FirstLeveling), officetest.Sample(t, officetest.LaterLeveling), officetest.Sample(t, officetest.LaterLeveling, "*CG*", "*CH*"))
	rod := officetest.Got(o.Item(t.Context(), query.Item{Kind: "rod", Serial: "270312"}))(t)
	history := officetest.Got(o.History(t.Context(), rod))(t)
	for date, want := range map[survey.Date]survey.Date{19900101: 19980317, 20000103: 19980317, 20000104: 20000104, 20200101: 20031120} {
		if got, ok := query.Governing(history, date); !ok || got.ValidFrom != want {
			t.Errorf("on %v: %+v", date, got)
		}
	}
	var lines []int
	first, _ := query.Governing(history, 19991231)
	for _, r := range officetest.Got(o.ItemRunnings(t.Context(), rod, &first, query.Page{}))(t) {
		lines = append(lines, r.Line)
	}
	if want := []int{26, 28, 30, 32, 35, 37, 39, 41, 43}; !slices.Equal(lines, want) {
		t.Errorf("the first calibration governs lines %v, want those of December: %v", lines, want)
	}
}

func TestInstrumentsOfCollectorJobsHaveUses(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	o.Take(officetest.Sample(t, "mill-creek-control.sdr"), officetest.Sample(t, "mill-creek-rtk.rw5"), officetest.Sample(t, officetest.FirstLeveling))
	items := officetest.Got(o.Inventory(t.Context(), query.ItemFilter{}, query.Page{}))(t)
	officetest.WantText(t, fmt.Sprint(items), "total station", "gnss receiver", "gnss antenna", "71482")
	for _, item := range items {
		if item.Serial != "" && len(officetest.Got(o.Uses(t.Context(), item, query.Page{}))(t)) == 0 {
			t.Errorf("%s has no uses", item)
		}
	}
}
