package fieldsim

import (
	"math"
	"slices"
)

// closingCheck stores a setup's check on control under the mark's own name, so that the log says
// what it checks. It returns that shot, and the shots from some earlier one to the setup's end.
func (c *crew) closingCheck(s *Setup) (check *Pointing, run []*Pointing) {
	at := slices.IndexFunc(s.Shots, func(p *Pointing) bool { return p.Checks != "" && p.Checks != s.Backsight })
	if at < 1 || len(s.Rounds) > 0 {
		return nil, nil
	}
	check = s.Shots[at]
	check.Target, check.Checks = check.Checks, ""
	return check, s.Shots[c.IntN(at):]
}

func (c *crew) knockCircle(s *Setup) bool {
	check, run := c.closingCheck(s)
	if check == nil {
		return false
	}
	knock := c.eitherWay(0.3, 2)
	for _, p := range run {
		p.Horizontal, p.fault = toSecond(p.Horizontal+knock), 1
	}
	if c.chance(0.4) {
		check.Distance = 0
	}
	return true
}

func (c *crew) raiseRod(s *Setup) bool {
	check, run := c.closingCheck(s)
	if check == nil {
		return false
	}
	raised := c.eitherWay(0.2, 1)
	for _, p := range run {
		if p.Rod != check.Rod {
			continue
		}
		sin, cos := math.Sincos(p.Zenith / radian)
		level, rise := p.Distance*sin, p.Distance*cos+raised
		p.Zenith, p.Distance, p.fault = toSecond(math.Atan2(level, rise)*radian), roundTo(math.Hypot(level, rise), 0.001), 1
	}
	return true
}
