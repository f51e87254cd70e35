package link

import (
	"math"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/internal/bound"
)

// The simulation knows how many key bits came from no photon and from one, and the errors that those would have had in
// the other basis. The link may credit more entropy than that leaves only as often as ε allows, and here it never does.
// Nor may it give out more than the adversary has missed.
func TestSimulatedLinksAreSound(t *testing.T) {
	one := optics{intensities: []float64{0.5, 0.2}, probabilities: []float64{0.6, 0.4}}
	two := optics{intensities: []float64{0.6, 0.2, 0}, probabilities: []float64{0.5, 0.35, 0.15}}
	for name, o := range map[string]optics{"single photons": {}, "one decoy": one, "two decoys": two} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && o.intensities != nil {
				t.Skip("decoys need millions of pulses")
			}
			t.Parallel()
			o.transmission, o.dark, o.noise = 0.5, 0.001, 0.01
			r := newRig(t, 4096, o.model())
			r.settings[0].Log2Epsilon, r.settings[1].Log2Epsilon = -3, -3
			pulses, keyed := 1_000_000, map[string]int{}
			if o.intensities == nil {
				pulses = 100_000
			}
			for number, attack := range []struct {
				name                       string
				intercepted, blocksSingles float64
			}{{"none", 0, 0}, {"a tap", 0.05, 0}, {"a tap", 0.15, 0}, {"splitting", 0, 0.3}, {"all", 1, 0}, {"all", 0, 1}} {
				o.intercepted, o.blocksSingles = attack.intercepted, attack.blocksSingles
				tables, truth := o.simulate(number, pulses)
				result := r.run(tableBlock(number, tables))[0]
				if result.Skipped != "" {
					continue
				}
				keyed[attack.name]++
				phaseError := float64(truth.phaseErrors) / float64(truth.singles)
				entropy := float64(truth.vacuum) + float64(truth.singles)*(1-bound.BinaryEntropy(phaseError))
				said := result.SyndromeBits + result.FeedbackBits + result.ConfirmBits
				if float64(result.MinEntropyBits) > entropy || result.OutputBits+said > min(truth.unknown, result.MinEntropyBits) {
					t.Errorf("%+v gives %+v, and in truth %+v", attack, result, truth)
				}
				if attack.name == "none" && float64(result.MinEntropyBits) < entropy/2 {
					t.Errorf("an honest link gets %d bits of %.0f", result.MinEntropyBits, entropy)
				}
			}
			if keyed["none"] == 0 || keyed["a tap"] == 0 || keyed["all"] > 0 {
				t.Errorf("keys came of %v", keyed)
			}
			r.drain()
		})
	}
}

// The counts that the model gets are those of the tables, at each intensity.
func TestCountsReachTheModel(t *testing.T) {
	o := optics{intensities: []float64{0.5, 0.2}, probabilities: []float64{0.6, 0.4}, transmission: 0.8, noise: 0.002}
	tables, _ := o.simulate(1, 1_000_000)
	c := amplify.DecoyCounts{Intensities: o.intensities, Probabilities: o.probabilities}
	for _, list := range []*[]int64{&c.KeyDetections, &c.KeyErrors, &c.TestDetections, &c.TestErrors} {
		*list = make([]int64, 2)
	}
	for i, pulse := range tables[1].Pulses {
		row := (pulse + 5) / 3
		if basis := tables[0].Bases[row]; basis == tables[1].Bases[i] {
			class, wrong := tables[0].Intensities[row], int64(tables[0].Bits[row]^tables[1].Bits[i])
			[][]int64{c.KeyDetections, c.TestDetections}[basis][class]++
			[][]int64{c.KeyErrors, c.TestErrors}[basis][class] += wrong
		}
	}
	result := newRig(t, 4096, o.model()).run(tableBlock(1, tables))[0]
	spent := amplify.SpentBits(result.SyndromeBits + result.FeedbackBits)
	want := must(amplify.NewPlan(c.KeyBits(), amplify.DecoyRun{Counts: c}.Entropy(), spent)).Budget()
	if result.MinEntropyBits != want.MinEntropyBits || result.OutputBits != want.MaxOutputBits&^127 {
		t.Errorf("got %+v, want %+v", result, want)
	}
}

// The second party gives away the key's last three bits, and how many ones come before them, in a code of four bits
// more than that. The distance is exact, over all keys and seeds.
func TestALengthThatFollowsTheFeedbackKeepsItsDistance(t *testing.T) {
	const n, epsilon = 10, 0.25
	distance := func(isPaid bool) (total float64) {
		for ones := range n - 3 {
			said, charged := ones+4, 0
			if isPaid {
				charged = said
			}
			plan, err := amplify.NewPlan(n, amplify.MinEntropy(n), amplify.Epsilon(epsilon), amplify.ConfirmBits(0),
				amplify.SpentBits(charged), amplify.OutBits(1))
			if err != nil {
				continue
			}
			m := plan.Budget().MaxOutputBits
			for seed := range 1 << (n - 1) {
				h := must(amplify.NewHasher(amplify.ModifiedToeplitz, n, m, []byte{byte(seed >> 1), byte(seed << 7)}))
				for last := range 8 {
					counts, out := make([]float64, 1<<m), []byte{0}
					for rest := range 1 << (n - said) {
						key := rest<<said | (1<<ones-1)<<3 | last
						must(0, h.Hash(out, []byte{byte(key >> 2), byte(key << 6)}))
						counts[out[0]>>(8-m)]++
					}
					for _, count := range counts {
						total += math.Abs(count-math.Exp2(float64(n-said-m))) / 2 / (1 << n) / (1 << (n - 1))
					}
				}
			}
		}
		return total
	}
	if paid, unpaid := distance(true), distance(false); paid == 0 || paid > epsilon || unpaid <= epsilon {
		t.Errorf("the distance is %v, and %v if the feedback is not paid for", paid, unpaid)
	}
}
