package sdr

import (
	"math/rand/v2"
	"testing"
)

func TestLevelTreeForksWhereWalkingBackDoes(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(6, 3))
	var tree levelTree
	for i := range 2000 {
		tree.add(max(0, i-random.IntN(4)*random.IntN(4)), 0, 0)
	}
	for range 2000 {
		first, second := random.IntN(len(tree)), random.IntN(len(tree))
		a, b := first, second
		for a != b {
			a, b = min(a, b), tree[max(a, b)].parent
		}
		if got := tree.fork(first, second); got != a {
			t.Fatalf("steps %d and %d fork at %d, want %d", first, second, got, a)
		}
	}
}
