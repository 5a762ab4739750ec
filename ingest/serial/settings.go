package serial

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	bugst "go.bug.st/serial"
)

// Parity is the check bit that follows each character.
type Parity string

// The parities.
const (
	NoParity   Parity = "none"
	EvenParity Parity = "even"
	OddParity  Parity = "odd"
)

// Flow is how the receiving end asks the sending end to wait.
type Flow string

// The kinds of flow control.
const (
	NoFlow  Flow = "none"
	XonXoff Flow = "xonxoff"
	RTSCTS  Flow = "rtscts"
)

// Preset names the usual settings of a family of instruments.
type Preset string

// The presets.
const (
	FieldBook    Preset = "sdr" // SDR field books: 1200 8N1, XON/XOFF
	TotalStation Preset = "set" // SET total stations: 9600 8N1, XON/XOFF
)

// DefaultIdle is long enough for an operator to answer a prompt or for an
// instrument to search its memory.
const DefaultIdle = 2 * time.Minute

// Settings describe a port and the line on it. Those left at zero come from
// the preset, which is TotalStation unless named.
type Settings struct {
	Port     string // such as /dev/ttyUSB0 or COM3
	Preset   Preset
	Baud     int
	DataBits int
	Parity   Parity
	StopBits int
	Flow     Flow
	// Modem is set if a Hayes modem is on the port, and instruments call in.
	Modem bool
	// Idle is how long a silence ends a transfer that has no ETX line, and how
	// long an instrument may hold up an upload.
	Idle time.Duration
	// CharDelay is a pause after each character sent.
	CharDelay time.Duration
}

var (
	presetBauds = map[Preset]int{FieldBook: 1200, TotalStation: 9600}
	parities    = map[Parity]bugst.Parity{NoParity: bugst.NoParity, EvenParity: bugst.EvenParity, OddParity: bugst.OddParity}
	stopBits    = map[int]bugst.StopBits{1: bugst.OneStopBit, 2: bugst.TwoStopBits}
)

const (
	minBaud, maxBaud = 300, 921600
	minIdle          = 100 * time.Millisecond
)

// Resolve fills in what s leaves to its preset, and checks the result.
func (s Settings) Resolve() (Settings, error) {
	s.Preset = choice(s.Preset, TotalStation)
	s.Baud = cmp.Or(s.Baud, presetBauds[s.Preset])
	s.DataBits, s.StopBits = cmp.Or(s.DataBits, 8), cmp.Or(s.StopBits, 1)
	s.Parity, s.Flow = choice(s.Parity, NoParity), choice(s.Flow, XonXoff)
	s.Idle = cmp.Or(s.Idle, DefaultIdle)

	_, knownParity := parities[s.Parity]
	switch {
	case s.Port == "":
		return s, errors.New("no serial port is named")
	case presetBauds[s.Preset] == 0:
		return s, fmt.Errorf("unknown preset %q: use %s or %s", s.Preset, FieldBook, TotalStation)
	case s.Baud < minBaud || s.Baud > maxBaud:
		return s, fmt.Errorf("%d baud is not between %d and %d", s.Baud, minBaud, maxBaud)
	case s.DataBits != 7 && s.DataBits != 8:
		return s, fmt.Errorf("%d data bits: use 7 or 8", s.DataBits)
	case !knownParity:
		return s, fmt.Errorf("unknown parity %q: use %s, %s or %s", s.Parity, NoParity, EvenParity, OddParity)
	case s.StopBits != 1 && s.StopBits != 2:
		return s, fmt.Errorf("%d stop bits: use 1 or 2", s.StopBits)
	case s.Flow != NoFlow && s.Flow != XonXoff && s.Flow != RTSCTS:
		return s, fmt.Errorf("unknown flow control %q: use %s, %s or %s", s.Flow, NoFlow, XonXoff, RTSCTS)
	case s.Idle < minIdle:
		return s, fmt.Errorf("an idle time of %v would end a transfer between two characters: give one such as 30s", s.Idle)
	case s.CharDelay < 0:
		return s, fmt.Errorf("the delay per character, %v, is negative", s.CharDelay)
	}
	return s, nil
}

// choice accepts a name as instruments' menus spell it, such as XON/XOFF.
func choice[T ~string](name, fallback T) T {
	return cmp.Or(T(strings.NewReplacer("/", "", "-", "").Replace(strings.ToLower(string(name)))), fallback)
}

// String returns resolved settings in the usual short form, "9600 8N1".
func (s Settings) String() string {
	return fmt.Sprintf("%d %d%.1s%d", s.Baud, s.DataBits, strings.ToUpper(string(s.Parity)), s.StopBits)
}

func (s Settings) mode() *bugst.Mode {
	return &bugst.Mode{BaudRate: s.Baud, DataBits: s.DataBits, Parity: parities[s.Parity], StopBits: stopBits[s.StopBits]}
}

// charTime is how long one character takes on the wire.
func (s Settings) charTime() time.Duration {
	bits := 1 + s.DataBits + s.StopBits
	if s.Parity != NoParity {
		bits++
	}
	return time.Duration(bits) * time.Second / time.Duration(s.Baud)
}
