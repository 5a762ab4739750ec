package serial

import (
	"testing"
	"time"
)

func TestSettingsOverrideTheirPreset(t *testing.T) {
	t.Parallel()
	for want, s := range map[string]Settings{
		"9600 8N1":  {},
		"1200 8N1":  {Preset: "SDR", Flow: "XON/XOFF"},
		"38400 7E2": {Preset: FieldBook, Baud: 38400, DataBits: 7, Parity: "Even", StopBits: 2},
	} {
		s.Port = "COM3"
		if got, err := s.Resolve(); err != nil || got.String() != want || got.Flow != XonXoff {
			t.Errorf("got %v with flow control %s (error %v), want %s", got, got.Flow, err, want)
		}
	}
}

func TestWrongSettingsAreNamed(t *testing.T) {
	t.Parallel()
	for want, s := range map[string]Settings{
		`preset "leica"`: {Preset: "leica"}, "96 baud": {Baud: 96}, "9 data bits": {DataBits: 9},
		`parity "mark"`: {Parity: "mark"}, "3 stop bits": {StopBits: 3}, `flow control "dtr"`: {Flow: "dtr"},
		"idle time of 30ns": {Idle: 30}, "-1s, is negative": {CharDelay: -time.Second},
	} {
		s.Port = "COM3"
		_, err := s.Resolve()
		wantError(t, err, want)
	}
}
