package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Each message has the sign that makes its check hold. It is about the exact one for the least certain bit,
// and for the others no more than that.
func TestUpdateChecksAgainstTheTanhRule(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, degree := range []int{2, 3, 10, 60, 500} {
			edges, beliefs := make([]uint32, degree), make([]int16, Lanes*degree)
			for column := range edges {
				edges[column] = uint32(Lanes*column + rng.IntN(Lanes))
				for i := range Lanes {
					certainty := (math.Log2(float64(degree)) + 8*rng.Float64() - 1) * BeliefUnit
					beliefs[Lanes*column+i] = int16(certainty) * int16(1-2*rng.IntN(2))
				}
			}
			before, messages, syndrome := slices.Clone(beliefs), make([]int16, Lanes*degree), rng.Uint32()
			g := NewGraph(degree, []uint32{uint32(degree)}, edges).NewSubgraph()
			g.Fill()
			unmet := tier.UpdateChecks(g, beliefs, messages, []uint32{syndrome})

			for i := range Lanes {
				input := func(e int) float64 { return float64(before[Lanes*e+(int(edges[e])+i)%Lanes]) }
				product, least := 1-2*float64(syndrome>>i&1), math.Inf(1)
				for e := range degree {
					product *= math.Tanh(input(e) / BeliefUnit * math.Ln2 / 2)
					least = min(least, math.Abs(input(e)))
				}
				if math.Signbit(product) {
					unmet--
				}
				for e := range degree {
					exact := 2 * math.Atanh(product/math.Tanh(input(e)/BeliefUnit*math.Ln2/2)) / math.Ln2 * BeliefUnit
					got := messages[Lanes*e+i]
					excess := float64(got)*math.Copysign(1, exact) - math.Abs(exact)
					const tolerance = BeliefUnit / 8
					tooWeak := math.Abs(input(e)) == least && excess < -tolerance || float64(got)*exact < 0
					isAdded := float64(beliefs[Lanes*e+i]-got) == input(e)
					if input(e) != 0 && (excess > tolerance || tooWeak) || !isAdded {
						t.Fatalf("degree %d: the message is %d, and exactly %.1f", degree, got, exact)
					}
				}
			}
			if unmet != 0 {
				t.Errorf("degree %d: the number of unmet checks is off by %d", degree, unmet)
			}
		}
	})
}

func TestUpdateChecksIsTheSameInEveryTier(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		const columns, rows = 40, 12
		var degrees, edges, syndrome []uint32
		for range rows {
			degree := 1 + rng.IntN(columns)
			degrees, syndrome = append(degrees, uint32(degree)), append(syndrome, rng.Uint32())
			for _, column := range rng.Perm(columns)[:degree] {
				edges = append(edges, uint32(Lanes*column+rng.IntN(Lanes)))
			}
		}
		beliefs, messages := make([]int16, Lanes*columns), make([]int16, Lanes*len(edges))
		for i := range beliefs {
			beliefs[i] = int16(rng.Uint32()) >> rng.IntN(8)
		}
		beliefs[5], beliefs[70] = math.MinInt16, math.MaxInt16
		wantBeliefs, wantMessages := slices.Clone(beliefs), slices.Clone(messages)
		g, marks := NewGraph(columns, degrees, edges).NewSubgraph(), make([]uint8, columns)
		g.Fill()
		for range 12 { // by the end, some rows have no edges
			got := tier.UpdateChecks(g, beliefs, messages, syndrome)
			want := Generic.UpdateChecks(g, wantBeliefs, wantMessages, syndrome)
			if got != want || !slices.Equal(beliefs, wantBeliefs) || !slices.Equal(messages, wantMessages) {
				t.Fatalf("%d checks are unmet, and in the portable kernel %d", got, want)
			}
			for column := range marks {
				marks[column] = uint8(min(1, rng.IntN(5)))
			}
			g.Keep(marks)
		}
	})
}
