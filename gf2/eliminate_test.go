package gf2

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
)

func dense(rng *rand.Rand, rows, cols int) Matrix {
	m := NewMatrix(rows, cols)
	for i := range rows {
		row := m.row(i)
		for w := range row {
			row[w] = rng.Uint64()
		}
		row.Truncate(cols)
	}
	return m
}

// sparse has about three ones in each row.
func sparse(rng *rand.Rand, rows, cols int) Matrix {
	m := NewMatrix(rows, cols)
	for range 3 * rows * min(1, cols) {
		m.SetBit(rng.IntN(rows), rng.IntN(cols), 1)
	}
	return m
}

func lowRank(rng *rand.Rand, rows, cols int) Matrix {
	inner := rng.IntN(min(rows, cols) + 1)
	m, _ := dense(rng, rows, inner).Mul(dense(rng, inner, cols))
	return m
}

// staircase starts each row at a random column, so that panels have few leading ones, in any row.
func staircase(rng *rand.Rand, rows, cols int) Matrix {
	m := dense(rng, rows, cols)
	for i := range rows {
		for j := range rng.IntN(cols + 1) {
			m.SetBit(i, j, 0)
		}
	}
	return m
}

// repeatedColumns has free variables among the others.
func repeatedColumns(rng *rand.Rand, rows, cols int) Matrix {
	t := dense(rng, cols, rows)
	for range cols / 4 {
		copy(t.row(rng.IntN(cols)), t.row(rng.IntN(cols)))
	}
	return t.Transpose()
}

// fullRank is a permutation matrix after a few or many additions of rows.
func fullRank(rng *rand.Rand, rows, cols int) Matrix {
	m := NewMatrix(rows, cols)
	for i, j := range rng.Perm(max(rows, cols)) {
		if i < rows && j < cols {
			m.SetBit(i, j, 1)
		}
	}
	for range rows * rng.IntN(12) {
		i, j := rng.IntN(rows), rng.IntN(rows)
		if i != j {
			kernel.Generic.Xor(m.row(i), m.row(j))
		}
	}
	return m
}

var kinds = []struct {
	name string
	draw func(rng *rand.Rand, rows, cols int) Matrix
}{
	{"dense", dense},
	{"sparse", sparse},
	{"lowRank", lowRank},
	{"staircase", staircase},
	{"repeatedColumns", repeatedColumns},
	{"fullRank", fullRank},
}

func randomVector(rng *rand.Rand, n int) Vector { return dense(rng, 1, n).Row(0) }

// checkBlocked compares blocked elimination in every tier with the plain one.
func checkBlocked(t *testing.T, rng *rand.Rand, name string, m Matrix) {
	t.Helper()
	before := m.Clone()
	same := func(what string, tier kernel.Tier, equal bool, got, want error) {
		t.Helper()
		if !equal || fmt.Sprint(got) != fmt.Sprint(want) || !m.Equal(before) {
			t.Fatalf("%s %d×%d in %v: wrong %s, with error %v for %v", name, m.rows, m.cols, tier, what, got, want)
		}
	}
	rank := m.rankPlain()
	for _, tier := range kernel.Available() {
		same("rank", tier, m.rankBlocked(tier) == rank, nil, nil)
	}
	for _, y := range []Vector{m.apply(randomVector(rng, m.cols)), randomVector(rng, m.rows)} {
		want, wantErr := m.solvePlain(y)
		for _, tier := range kernel.Available() {
			got, err := m.solveBlocked(tier, y)
			same("solution", tier, got.Equal(want), err, wantErr)
		}
	}
	if m.rows == m.cols {
		want, wantErr := m.inversePlain()
		for _, tier := range kernel.Available() {
			got, err := m.inverseBlocked(tier)
			same("inverse", tier, got.Equal(want), err, wantErr)
		}
	}
}

func TestBlockedEliminationIsPlain(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	size := func() int { return rng.IntN(1 << (1 + rng.IntN(11))) }
	shapes := [][2]int{{1100, 1100}, {70, 5000}, {5000, 70}, {600, 511}, {600, 512}}
	for _, n := range []int{0, 1, 63, 64, 65, 127, 128, 129, 511, 512, 513} {
		shapes = append(shapes, [2]int{n, n}, [2]int{n, size()}, [2]int{size(), n})
	}
	for range 30 {
		n := rng.IntN(400)
		shapes = append(shapes, [2]int{n, n}, [2]int{size(), size()})
	}
	for _, shape := range shapes {
		for _, kind := range kinds {
			checkBlocked(t, rng, kind.name, kind.draw(rng, shape[0], shape[1]))
		}
	}
}

// BenchmarkElimination times both ways to the rank.
func BenchmarkElimination(b *testing.B) {
	for _, shape := range [][2]int{{32, 32}, {64, 64}, {128, 128}, {128, 50_000}, {50_000, 128}, {4096, 4096}} {
		for _, kind := range kinds {
			name := fmt.Sprintf("%dx%d/%s", shape[0], shape[1], kind.name)
			b.Run(name, func(b *testing.B) {
				m := kind.draw(rand.New(rand.NewPCG(1, 2)), shape[0], shape[1])
				b.Run("plain", func(b *testing.B) {
					for b.Loop() {
						m.rankPlain()
					}
				})
				b.Run("blocked", func(b *testing.B) {
					for b.Loop() {
						m.rankBlocked(kernel.Default())
					}
				})
			})
		}
	}
}
