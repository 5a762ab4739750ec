package backup

import (
	"slices"
	"testing"
	"time"
)

func TestYearsOfNightlyBackupsKeepAYearOfCatalogs(t *testing.T) {
	t.Parallel()
	var catalogs []string
	for day := time.Date(2020, 1, 1, 2, 0, 0, 0, time.UTC); day.Year() < 2023; day = day.AddDate(0, 0, 1) {
		if catalogs = slices.Insert(worthKeeping(catalogs), 0, nextCatalog(day, catalogs)); len(catalogs) > 18 {
			t.Fatalf("on %v: %v", day, catalogs)
		}
	}
	var days []string
	for _, name := range catalogs {
		days = append(days, name[4:8])
	}
	want := []string{"1231", "1230", "1229", "1228", "1227", "1226", "1201", "1101", "1001", "0901", "0801", "0701", "0601", "0501", "0401", "0301", "0201", "0101"}
	if !slices.Equal(days, want) {
		t.Errorf("kept %v", catalogs)
	}
	if next := nextCatalog(time.Date(1999, 1, 1, 0, 0, 0, 0, time.UTC), catalogs); next <= catalogs[0] {
		t.Errorf("with the clock set back, %s follows %s", next, catalogs[0])
	}
}
