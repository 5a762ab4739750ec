package serial

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"fieldbook/internal/pgtest"
)

func TestMain(m *testing.M) {
	timing.guard, timing.reply, timing.settle = 50*time.Millisecond, time.Second, 400*time.Millisecond
	timing.through, timing.reopen, timing.retry = time.Second, 20*time.Millisecond, 100*time.Millisecond
	os.Exit(pgtest.Main(m))
}

// records returns an SDR33 job with that many points, a line each.
func records(job string, points int) string {
	text := fmt.Sprintf("00NMSDR33 V04-04.02     11-Jun-24 15:42 111111\r\n10NM%-16s121111\r\n", job)
	for i := range points {
		text += fmt.Sprintf("08KI%16d%-16.3f%-16.3f%-16.3f%-16s\r\n", 100+i, 4000+7.137*float64(i), 2500-3.911*float64(i), 61.5+0.083*float64(i), "IRON PIN")
	}
	return text
}

// framed wraps records as chapter 3 of the SDR specification says.
func framed(records string) string {
	sum := 0
	for _, b := range []byte(strings.ReplaceAll(records, "\r\n", "")) {
		sum += int(b)
	}
	return fmt.Sprintf("\x02\r\n%s\x03%05d\r\n", records, sum%65536)
}

const rw5 = "JB,NMCULVERT,DT06-11-2024,TM15:42:10\r\nMO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0\r\n" +
	"SP,PN1,N 5000.000,E 2000.000,EL100.000,--PIN\r\nSP,PN2,N 5031.250,E 2044.125,EL101.375,--PIN\r\n"

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}
