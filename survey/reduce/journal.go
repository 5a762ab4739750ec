package reduce

import (
	"hash/maphash"
	"math/bits"

	"fieldbook/survey"
)

// ref is the position of a version in the journal, from 1. It is 0 for none.
type ref int32

// journal is a job's point versions so far, and the one that holds for each name.
type journal struct {
	versions []survey.PointVersion
	// traces runs beside versions.
	traces []trace
	// slots is a hash table; a map would repeat every name, and take six times
	// the memory. A slot is 0 while it is free. Else its bits in mask are a ref,
	// and the rest are a tag from the name's hash, by which other names are
	// passed over without being fetched.
	slots []uint32
	mask  uint32
	seed  maphash.Seed
}

// trace is where a version came from. It holds no pointer, so that the garbage
// collector can pass over a large job's.
type trace struct {
	// setup is the position in reduction.setups of the one that it was measured from, or 0.
	setup int32
	// observation is the position in Job.Observations, from 1, of a computed
	// version's; for a set, of its last pointing.
	observation int32
	// met is the version that it is compared with.
	met ref
	// lastCheck is the latest version that met it and did not take over.
	lastCheck ref
	// repeats is, for each part, the version that it only states again, or 0.
	repeats [parts]ref

	// stored marks a shot for which the instrument stored a position: the
	// next version, or the one before if it is on the same line.
	stored bool
	// tookOver marks a version that held, if only for a time.
	tookOver bool
	// dropped marks a version that the job does not keep.
	dropped bool
	// confirmed says that an independent measurement agrees with it, and
	// lengthConfirmed that one agrees with its distance from the station.
	confirmed       [parts]bool
	lengthConfirmed bool
	// vouches says that the measurement which confirms it could not share a lasting fault of its setup.
	vouches [parts]bool
}

// newJournal returns an empty journal that fills store from its start.
func newJournal(store []survey.PointVersion) journal {
	size := uint32(1) << bits.Len(uint(len(store)+len(store)/2))
	return journal{
		versions: store[:0], traces: make([]trace, 0, len(store)),
		slots: make([]uint32, size), mask: size - 1, seed: maphash.MakeSeed(),
	}
}

// version returns nil for no version.
func (j *journal) version(v ref) *survey.PointVersion {
	if v == 0 {
		return nil
	}
	return &j.versions[v-1]
}

func (j *journal) trace(v ref) *trace { return &j.traces[v-1] }

func (j *journal) last() ref { return ref(len(j.versions)) }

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

// holder returns the version that holds for a name.
func (j *journal) holder(name string) ref {
	slot, _ := j.slot(name)
	return j.holderIn(*slot)
}

func (j *journal) holderIn(slot uint32) ref {
	if v := ref(slot & j.mask); v != 0 && j.version(v).Current {
		return v
	}
	return 0
}

// position returns a version's coordinates, or blanks for none.
func (j *journal) position(v ref) survey.Coordinates {
	if v == 0 {
		return survey.Coordinates{}
	}
	return j.version(v).Coordinates
}

// add appends a version, which enter has still to rank.
func (j *journal) add(v *survey.PointVersion, t trace) ref {
	j.versions, j.traces = append(j.versions, *v), append(j.traces, t)
	return j.last()
}

// enter ranks a version against the one that held, and returns that one.
func (j *journal) enter(entered ref) ref {
	v := j.version(entered)
	slot, tag := j.slot(v.Name)
	met := j.holderIn(*slot)
	if v.Current = takesOver(v, j.version(met)); v.Current {
		*slot = tag | uint32(entered)
	}
	return met
}

// takesOver reports whether v holds in place of held, which may be nil. It gives both their reasons.
func takesOver(v, held *survey.PointVersion) bool {
	switch {
	case v.Source == survey.Deletion:
		if held != nil {
			held.Current, held.Reason = false, survey.DeletedLater
		}
		return false
	case v.Standing == survey.CheckOnly:
		return false
	case held == nil:
	case !located(v) && located(held):
		v.Reason = survey.ElevationOnly
		return false
	case located(v) && !located(held):
		held.Current, held.Reason = false, survey.ElevationOnly
	case v.Standing == survey.Observed && held.Standing == survey.Position:
		v.Reason = survey.Outranked
		return false
	case v.Standing == survey.Position && held.Standing == survey.Observed:
		held.Current, held.Reason = false, survey.Outranked
	default:
		held.Current, held.Reason = false, survey.Replaced
	}
	v.Reason = survey.LatestPosition
	if v.Standing == survey.Observed {
		v.Reason = survey.LatestObservation
	}
	return true
}

// located reports whether v places its point in plan. A shot does, even while
// it waits for its station.
func located(v *survey.PointVersion) bool {
	return v.Planar() || !v.Latitude.Blank() && !v.Longitude.Blank() || computed(v.Source)
}

// rank enters the revised versions afresh, and notes which each one meets.
func (r *reduction) rank() {
	j := &r.journal
	clear(j.slots)
	for at := ref(1); at <= j.last(); at++ {
		v, t := j.version(at), j.trace(at)
		if t.dropped = t.stored || computed(v.Source) && !v.Planar(); t.dropped {
			if !t.stored && r.recomputer == nil { // which reports its own
				r.stuck.add(noStation, r.observationOf(at), r.measuredFrom(at).Station)
			}
			continue
		}
		borrowed := v.Source == survey.Leveled && borrowPlan(v, j.version(j.holder(v.Name)))
		t.met = j.enter(at)
		if t.tookOver = v.Current; borrowed && v.Current {
			v.Reason = survey.LeveledLast
		}
	}
}

// borrowPlan lets a leveled elevation hold without wiping out the plan position.
func borrowPlan(leveled, held *survey.PointVersion) bool {
	if held == nil || !held.Planar() {
		return false
	}
	leveled.Northing, leveled.Easting, leveled.Standing = held.Northing, held.Easting, held.Standing
	return true
}

// kept ends the journal, and returns the versions that were not dropped.
func (j *journal) kept() []survey.PointVersion {
	n := 0
	for i := range j.versions {
		if j.traces[i].dropped {
			continue
		}
		if n != i {
			j.versions[n] = j.versions[i]
		}
		n++
	}
	return j.versions[:n]
}
