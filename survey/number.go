package survey

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// Number is a finite value or a blank. The zero Number is blank, so a field
// nobody set cannot pass for an elevation of 0.
type Number struct {
	// bits is the float's bit pattern XOR that of a NaN. This makes the zero
	// value blank without a flag, which would double the size of a job.
	bits uint64
}

const nanBits = 0x7FF8000000000001

// Known returns v as a Number. NaN and the infinities give a blank.
func Known(v float64) Number {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Number{}
	}
	return Number{math.Float64bits(v) ^ nanBits}
}

// Blank reports whether n has no value.
func (n Number) Blank() bool { return n.bits == 0 }

// Float returns the value, or NaN for a blank. Arithmetic on it therefore
// carries a blank through to Known, and comparisons with a blank are false.
func (n Number) Float() float64 { return math.Float64frombits(n.bits ^ nanBits) }

// Or returns the value, or fallback for a blank.
func (n Number) Or(fallback float64) float64 {
	if n.Blank() {
		return fallback
	}
	return n.Float()
}

// Equal reports whether both are blank or both hold the same value.
func (n Number) Equal(m Number) bool { return n == m || n.Float() == m.Float() }

// Fixed returns the value with that many decimals, or with as many as it
// needs if decimals is negative. A blank gives "".
func (n Number) Fixed(decimals int) string {
	if n.Blank() {
		return ""
	}
	return strconv.FormatFloat(n.Float(), 'f', decimals, 64)
}

// String returns the value with as many decimals as it needs.
func (n Number) String() string { return n.Fixed(-1) }

// MarshalJSON writes a blank as null.
func (n Number) MarshalJSON() ([]byte, error) {
	if n.Blank() {
		return []byte("null"), nil
	}
	return json.Marshal(n.Float())
}

// UnmarshalJSON reads null as a blank.
func (n *Number) UnmarshalJSON(data []byte) error {
	v := math.NaN()
	if err := json.Unmarshal(data, &v); err != nil {
		return err
	}
	*n = Known(v)
	return nil
}

// Scan reads a database value, NULL as a blank.
func (n *Number) Scan(src any) error {
	switch v := src.(type) {
	case nil:
		*n = Number{}
	case float64:
		*n = Known(v)
	case int64:
		*n = Known(float64(v))
	case string:
		return n.UnmarshalJSON([]byte(v))
	default:
		return fmt.Errorf("%T is not a number", src)
	}
	return nil
}
