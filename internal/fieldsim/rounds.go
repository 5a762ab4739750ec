package fieldsim

import "slices"

// sight is a pointing that is yet to be made.
type sight struct {
	target   string
	reversed bool
}

// order lists the sights of one round. The first target is the backsight.
type order func(targets []string, reversed bool) []sight

func onFace(targets []string, reversed bool) []sight {
	sights := make([]sight, len(targets))
	for i, target := range targets {
		sights[i] = sight{target, reversed}
	}
	return sights
}

// thereAndBack is 1 2 3, then 3 2 1 on the other face.
func thereAndBack(targets []string, reversed bool) []sight {
	back := onFace(targets, !reversed)
	slices.Reverse(back)
	return append(onFace(targets, reversed), back...)
}

// twiceRound is 1 2 3, then 1 2 3 on the other face.
func twiceRound(targets []string, reversed bool) []sight {
	return append(onFace(targets, reversed), onFace(targets, !reversed)...)
}

// targetByTarget is both faces on 1, then on 2, then on 3.
func targetByTarget(targets []string, reversed bool) []sight {
	var sights []sight
	for _, target := range targets {
		sights = append(sights, sight{target, reversed}, sight{target, !reversed})
	}
	return sights
}

// closedHorizon is 1 2 3 1, all on one face.
func closedHorizon(targets []string, reversed bool) []sight {
	return append(onFace(targets, reversed), sight{targets[0], reversed})
}

// turnSet observes rounds of angles to new marks, and returns the first of them.
func (in *instrument) turnSet() string {
	s := in.setup
	targets := []string{s.Backsight}
	for range in.count(1, 3) {
		targets = append(targets, in.newPointFrom(s.Station.Name, in.prefix, 60, 180))
	}
	if tie := in.tie(); tie != "" && in.chance(0.3) {
		targets = append(targets, tie)
	}

	rounds := in.count(1, 4)
	sights := oneOf[order](in.dice, thereAndBack, thereAndBack, twiceRound, targetByTarget, closedHorizon)
	start, advance := s.CircleSet, 0.0
	if s.Loose = in.collector.looseRounds && in.chance(0.2); !s.Loose {
		advance = oneOf(in.dice, 0, 90, 180, 180/float64(rounds), 360/float64(rounds), in.between(10, 70))
		if in.chance(0.2) {
			start = in.between(0, 360)
		}
	}
	moved := advance != 0 || start != s.CircleSet
	for i := range rounds {
		if advance != 0 || i == 0 && moved {
			in.setCircle(start + advance*float64(i))
		}
		s.Rounds = append(s.Rounds, in.turnRound(sights(targets, in.chance(0.15))))
	}
	if !moved && in.chance(0.5) {
		s.Later = in.sideShots()
	}
	return targets[1]
}

// turnRound makes a round's pointings. It may miss one, though never the first.
func (in *instrument) turnRound(sights []sight) []*Pointing {
	if i := in.count(1, len(sights)-1); in.chance(0.15) {
		spared := slices.Delete(slices.Clone(sights), i, i+1)
		if slices.ContainsFunc(spared, func(s sight) bool { return s.target == sights[i].target }) {
			sights = spared
		}
	}
	round := make([]*Pointing, len(sights))
	for i, s := range sights {
		round[i] = in.point(s.target, s.reversed)
	}
	return round
}

// targets returns the names in a set, the backsight first.
func (s *Setup) targets() []string {
	var names []string
	for _, p := range slices.Concat(s.Rounds...) {
		if !slices.Contains(names, p.Target) {
			names = append(names, p.Target)
		}
	}
	return names
}

// balanced reports whether every round has each target once on each face, so that collimation cancels.
func (s *Setup) balanced() bool {
	for _, round := range s.Rounds {
		faces := map[sight]bool{}
		for _, p := range round {
			faces[sight{p.Target, p.Reversed()}] = true
		}
		if len(faces) != 2*len(s.targets()) {
			return false
		}
	}
	return !s.Loose
}

func pointingsAt(target string, pointings []*Pointing) []*Pointing {
	return slices.DeleteFunc(slices.Clone(pointings), func(p *Pointing) bool { return p.Target != target })
}

// meanDirection is the mean of the directions of some pointings.
func meanDirection(pointings []*Pointing) float64 {
	first, sum := pointings[0].direction(), 0.0
	for _, p := range pointings {
		sum += turn(first, p.direction())
	}
	return onCircle(first + sum/float64(len(pointings)))
}
