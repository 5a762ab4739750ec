package reduce

import (
	"hash/maphash"
	"math/bits"

	"fieldbook/survey"
)

// journal is a job's point versions so far, and the one that holds for each name.
type journal struct {
	versions []survey.PointVersion
	// slots is a hash table; a map would repeat every name, and take six times
	// the memory. A slot is 0 while it is free. Else its bits in mask are a
	// position in versions, from 1, and the rest are a tag from the name's hash,
	// by which other names are passed over without being fetched.
	slots []uint32
	mask  uint32
	seed  maphash.Seed
}

// newJournal returns an empty journal that fills store from its start.
func newJournal(store []survey.PointVersion) journal {
	size := uint32(1) << bits.Len(uint(len(store)+len(store)/2))
	return journal{versions: store[:0], slots: make([]uint32, size), mask: size - 1, seed: maphash.MakeSeed()}
}

// slot returns a name's slot, which may be free, and its tag.
func (j *journal) slot(name string) (slot *uint32, tag uint32) {
	key := survey.PointKey(name)
	hash := uint32(maphash.String(j.seed, key))
	tag = hash &^ j.mask
	for i := hash; ; i++ {
		slot = &j.slots[i&j.mask]
		if *slot == 0 || *slot&^j.mask == tag && survey.PointKey(j.versions[*slot&j.mask-1].Name) == key {
			return slot, tag
		}
	}
}

// holder returns the version that holds for a name, or nil.
func (j *journal) holder(name string) *survey.PointVersion {
	slot, _ := j.slot(name)
	return j.holderIn(*slot)
}

func (j *journal) holderIn(slot uint32) *survey.PointVersion {
	if position := slot & j.mask; position != 0 && j.versions[position-1].Current {
		return &j.versions[position-1]
	}
	return nil
}

// position returns the coordinates that hold for a name, or blanks.
func (j *journal) position(name string) survey.Coordinates {
	if v := j.holder(name); v != nil {
		return v.Coordinates
	}
	return survey.Coordinates{}
}

func (j *journal) endsWith(line int, name string) bool {
	n := len(j.versions)
	return n > 0 && j.versions[n-1].Line == line && sameName(j.versions[n-1].Name, name)
}

// next returns the place of the version that enter will take in.
func (j *journal) next() *survey.PointVersion {
	n := len(j.versions)
	return &j.versions[:n+1][n]
}

// enter ranks the next version against the one that held, and returns that one.
func (j *journal) enter() (held *survey.PointVersion) {
	v := j.next()
	slot, tag := j.slot(v.Name)
	held = j.holderIn(*slot)
	j.versions = j.versions[:len(j.versions)+1]
	v.Current = false
	switch {
	case v.Source == survey.Deletion:
		if held != nil {
			held.Current, held.Reason = false, survey.DeletedLater
		}
		return held
	case v.Standing == survey.CheckOnly:
		return held
	case held == nil:
	case !located(v) && located(held):
		v.Reason = survey.ElevationOnly
		return held
	case located(v) && !located(held):
		held.Current, held.Reason = false, survey.ElevationOnly
	case v.Standing == survey.Observed && held.Standing == survey.Position:
		v.Reason = survey.Outranked
		return held
	case v.Standing == survey.Position && held.Standing == survey.Observed:
		held.Current, held.Reason = false, survey.Outranked
	default:
		held.Current, held.Reason = false, survey.Replaced
	}
	v.Current, v.Reason = true, survey.LatestPosition
	if v.Standing == survey.Observed {
		v.Reason = survey.LatestObservation
	}
	*slot = tag | uint32(len(j.versions))
	return held
}

// located reports whether v places its point in plan. A shot does, even while
// it waits for its station.
func located(v *survey.PointVersion) bool {
	return v.Planar() || !v.Latitude.Blank() && !v.Longitude.Blank() || computed(v.Source)
}

// rank enters the revised versions afresh, comparing each with the one it meets.
func (r *reduction) rank() {
	j := &r.journal
	all := j.versions
	j.versions = all[:0]
	clear(j.slots)
	for i := range all {
		if computed(all[i].Source) && !all[i].Planar() {
			continue
		}
		v := j.next()
		*v = all[i]
		borrowed := v.Source == survey.Leveled && borrowPlan(v, j.holder(v.Name))
		if held := j.enter(); held != nil {
			r.checkRepeat(v, held)
		}
		if borrowed && v.Current {
			v.Reason = survey.LeveledLast
		}
	}
	r.job.Points = j.versions
}

// borrowPlan lets a leveled elevation hold without wiping out the plan position.
func borrowPlan(leveled, held *survey.PointVersion) bool {
	if held == nil || !held.Planar() {
		return false
	}
	leveled.Northing, leveled.Easting, leveled.Standing = held.Northing, held.Easting, held.Standing
	return true
}
