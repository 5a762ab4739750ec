package sdi

// leads reports whether the trace measured the depth in its header. In each
// cycle of pings the highest frequency that is on does so, and the others
// repeat its value. Any channel may be switched on or off in mid-line.
func (n neighbourhood) leads() bool {
	t := n.beside(0)
	behind, ahead := n.higherChannel(-1), n.higherChannel(1)
	if !behind && !ahead {
		return true
	}
	alone, closed := n.cycle(-1)
	if !closed { // the channel's first ping, so its cycle lies ahead
		alone, _ = n.cycle(1)
	}
	before := n.beside(-1)
	fresh := before != nil && (before.Depth != t.Depth || before.DepthIndex != t.DepthIndex)
	// A higher channel that only skips a ping is on both sides, and its last depth is repeated.
	return alone && (fresh || !behind || closed && !ahead)
}

// higherChannel reports whether a higher frequency pings within reach in one direction.
func (n neighbourhood) higherChannel(direction int) bool {
	for step := 1; step <= reach; step++ {
		if o := n.beside(direction * step); o != nil && !o.Suspect && o.Transducer != 0 && o.Transducer < n.beside(0).Transducer {
			return true
		}
	}
	return false
}

// cycle goes in one direction to the next ping of the trace's own channel. It
// reports whether no higher frequency can have pinged on the way, as one may in
// a damaged or lost record, and whether the way ended within reach.
func (n neighbourhood) cycle(direction int) (alone, closed bool) {
	t := n.beside(0)
	alone = true
	for step := 1; step <= reach; step++ {
		o := n.beside(direction * step)
		if o == nil {
			break
		}
		lost := o.RecordedNumber != t.RecordedNumber+int32(direction*step)
		alone = alone && !o.Suspect && !lost && o.Transducer >= t.Transducer
		if o.Transducer == t.Transducer {
			return alone, true
		}
	}
	return alone, false
}
