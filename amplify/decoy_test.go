package amplify_test

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/privamp/privamp/amplify"
)

type decoyAnswer struct {
	amplify.DecoyBounds
	MaxOutputBits int `json:"max_output_bits"`
}

func TestDecoyAnswers(t *testing.T) {
	var cases []struct {
		ID                  string
		Counts              amplify.DecoyCounts
		Leak                int
		Epsilon             float64
		ConfirmBits         int `json:"confirm_bits"`
		Serfling, Published decoyAnswer
	}
	must(0, json.Unmarshal(must(os.ReadFile("testdata/decoy-answers.json")), &cases))
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*b }
	pads := 0
	for _, c := range cases {
		if c.Counts.KeyBits() > amplify.MaxKeyBits {
			continue
		}
		for proof, want := range map[amplify.DecoyProof]decoyAnswer{"": c.Serfling, amplify.Published: c.Published} {
			run := amplify.DecoyRun{Counts: c.Counts, LeakBits: c.Leak, Proof: proof}
			plan, err := amplify.NewPlan(c.Counts.KeyBits(), run.Entropy(),
				amplify.Epsilon(c.Epsilon), amplify.ConfirmBits(c.ConfirmBits))
			if want.MaxOutputBits == 0 {
				wantError(t, err, amplify.ErrNotEnoughEntropy, "single photons")
				continue
			}
			pads++
			b := must(plan, err).Budget()
			d := b.Decoy
			if b.MaxOutputBits != want.MaxOutputBits || b.CorrectionBits != c.Leak || !near(d.Vacuum, want.Vacuum) ||
				!near(d.SinglePhotons, want.SinglePhotons) || !near(d.PhaseError, want.PhaseError) {
				t.Errorf("%s, %q: %+v, want %+v", c.ID, proof, b, want)
			}
		}
	}
	if pads < 6 {
		t.Errorf("only %d cases give a key", pads)
	}
}

// A link is what an adversary lets through: detections in each basis by photon number, and their error rates.
type link struct {
	intensities, probabilities []float64
	yields, errorRates         []float64
}

// run returns counts for about so many detections in each basis, and the truth about the key's. A detection of
// j photons had intensity k with probability proportional to p_k·exp(-μ_k)·μ_k^j, whatever the adversary does.
func (l link) run(rng *rand.Rand, detections float64) (amplify.DecoyCounts, amplify.DecoyBounds) {
	n := len(l.intensities)
	c := amplify.DecoyCounts{
		Intensities: l.intensities, Probabilities: l.probabilities, KeyDetections: make([]int64, n),
		KeyErrors: make([]int64, n), TestDetections: make([]int64, n), TestErrors: make([]int64, n),
	}
	weights, sums, total := make([][]float64, len(l.yields)), make([]float64, len(l.yields)), 0.0
	for j, yield := range l.yields {
		for k, mu := range l.intensities {
			poisson := math.Exp(-mu) * math.Pow(mu, float64(j)) / math.Gamma(float64(j+1))
			weights[j] = append(weights[j], l.probabilities[k]*poisson)
			sums[j] += weights[j][k]
		}
		total += yield * sums[j]
	}
	var truth amplify.DecoyBounds
	for j, yield := range l.yields {
		for range int(2 * detections * yield * sums[j] / total) {
			k := 0
			for x := rng.Float64()*sums[j] - weights[j][0]; x > 0 && k < n-1; x -= weights[j][k] {
				k++
			}
			isKey, isError := rng.IntN(2) == 0, rng.Float64() < l.errorRates[j]
			seen, wrong := c.TestDetections, c.TestErrors
			if isKey {
				seen, wrong = c.KeyDetections, c.KeyErrors
			}
			seen[k]++
			if isError {
				wrong[k]++
			}
			if isKey && j == 0 {
				truth.Vacuum++
			}
			if isKey && j == 1 { // had it been measured in the test basis, it would have erred as those do
				truth.SinglePhotons++
				truth.PhaseError += math.Floor(rng.Float64() + l.errorRates[1])
			}
		}
	}
	truth.PhaseError /= truth.SinglePhotons
	return c, truth
}

func TestDecoyBoundsHoldOnSimulatedLinks(t *testing.T) {
	const epsilon = 0.2
	runs := 30
	if testing.Short() {
		runs = 5
	}
	two, one := []float64{0.6, 0.25, 0}, []float64{0.6, 0.2}
	thirds, halves := []float64{0.4, 0.3, 0.3}, []float64{0.5, 0.5}
	rng := rand.New(generator(3))
	for name, l := range map[string]link{
		"two decoys, honest":    {two, thirds, []float64{0.02, 1, 2, 3, 4, 5}, []float64{0.5, .02, .02, .02, .02, .02}},
		"two decoys, splitting": {two, thirds, []float64{0.03, 0.5, 3, 3}, []float64{0.5, 0.01, 0, 0}},
		"two decoys, tightest":  {two, thirds, []float64{0.05, 1, 1}, []float64{0.5, 0.02, 0}},
		"one decoy, honest":     {one, halves, []float64{0.002, 1, 2, 3, 4}, []float64{0.5, .01, .01, .01, .01}},
		"one decoy, tightest":   {one, halves, []float64{0.01, 1, 2}, []float64{0.5, 0.002, 0}},
		"one decoy, dark":       {one, halves, []float64{0.05, 1, 2}, []float64{0.5, 0, 0}},
	} {
		for _, hasSyndrome := range []bool{false, true} {
			failures, nearest := 0, 0.0
			for range runs {
				counts, truth := l.run(rng, 1e5)
				opts := []amplify.PlanOption{amplify.Epsilon(epsilon)}
				if hasSyndrome { // only the sum of the key's errors is known, so put them where they count least
					opts = append(opts, amplify.ErrorRate(0.001))
					counts.KeyErrors[0], counts.KeyErrors[1] = counts.KeyErrors[0]+counts.KeyErrors[1], 0
				}
				got := budget(counts.KeyBits(), amplify.DecoyRun{Counts: counts}.Entropy(), opts...).Decoy
				tooMany := got.Vacuum > truth.Vacuum || got.SinglePhotons > truth.SinglePhotons
				if tooMany || got.PhaseError < truth.PhaseError {
					failures++
				}
				nearest = max(nearest, got.SinglePhotons/truth.SinglePhotons)
			}
			if float64(failures) > epsilon*float64(runs) || strings.Contains(name, "tightest") && nearest < 0.85 {
				t.Errorf("%s: %d of %d runs break a bound, and s1 reaches %.2f of the truth",
					name, failures, runs, nearest)
			}
		}
	}
}

func metroCounts() amplify.DecoyCounts {
	return amplify.DecoyCounts{
		Intensities: []float64{0.5, 0.1, 0}, Probabilities: []float64{0.7, 0.2, 0.1},
		KeyDetections: []int64{8895112, 511641, 81}, KeyErrors: []int64{89229, 5196, 40},
		TestDetections: []int64{1098162, 63166, 10}, TestErrors: []int64{11016, 641, 5},
	}
}

func TestDecoyRunsThatCannotBe(t *testing.T) {
	type run = amplify.DecoyRun
	for words, spoil := range map[string]func(*run){
		"key_errors has 82 for intensity 3":  func(r *run) { r.Counts.KeyErrors[2] = 82 },
		"test_errors has 11 for intensity 3": func(r *run) { r.Counts.TestErrors[2] = 11 },
		"test_detections has -1":             func(r *run) { r.Counts.TestDetections[0] = -1 },
		"test_errors has 2 values":           func(r *run) { r.Counts.TestErrors = []int64{1, 1} },
		"probabilities add up to 0.99":       func(r *run) { r.Counts.Probabilities[0] = 0.69 },
		"probabilities has 0,":               func(r *run) { r.Counts.Probabilities = []float64{0.8, 0.2, 0} },
		"falling order":                      func(r *run) { r.Counts.Intensities = []float64{0.1, 0.5, 0} },
		"the sum of the decoys":              func(r *run) { r.Counts.Intensities = []float64{0.5, 0.3, 0.2} },
		"too close to tell":                  func(r *run) { r.Counts.Intensities[2] = 0.1 },
		"intensities has NaN":                func(r *run) { r.Counts.Intensities[1] = math.NaN() },
		"intensities has 0 values":           func(r *run) { r.Counts = amplify.DecoyCounts{} },
		"key_detections add up to 9406835":   func(r *run) { r.Counts.KeyDetections[0]++ },
		"test_detections cannot come from":   func(r *run) { r.Counts.TestDetections[1] *= 10 },
		"key_detections cannot come from":    func(r *run) { r.Counts.KeyDetections = []int64{4406834, 4999919, 81} },
		"no decoy proof":                     func(r *run) { r.Proof = "lim" },
		"the leak is -1":                     func(r *run) { r.LeakBits = -1 },
	} {
		r := run{Counts: metroCounts()}
		spoil(&r)
		_, err := amplify.NewPlan(9406834, r.Entropy())
		wantError(t, err, amplify.ErrInvalid, words)
	}

	entropy := run{Counts: metroCounts()}.Entropy()
	for _, option := range []amplify.PlanOption{amplify.Smoothing(1e-30), amplify.UseTrevisan()} {
		_, err := amplify.NewPlan(9406834, entropy, option)
		wantError(t, err, amplify.ErrInvalid, "the bound for BB84")
	}
}

func TestNoKeySaysWhichTermTookIt(t *testing.T) {
	room := budget(9406834, amplify.DecoyRun{Counts: metroCounts()}.Entropy()).MaxOutputBits
	noisy, untested := metroCounts(), metroCounts()
	noisy.TestErrors[1] = 30000
	untested.KeyDetections = []int64{9406834 - 5196 - 81, 5196, 81}
	for words, run := range map[string]amplify.DecoyRun{
		"error correction takes them all":                     {Counts: metroCounts(), LeakBits: 9e6},
		"the margin for ε and the tags take too many: 8 bits": {Counts: metroCounts(), LeakBits: room},
		"the phase error takes them all":                      {Counts: noisy},
		"too few to prove any single photons":                 {Counts: untested},
	} {
		_, err := amplify.NewPlan(9406834, run.Entropy())
		wantError(t, err, amplify.ErrNotEnoughEntropy, words)
	}
}

func TestThePublishedProofMakesNoOutput(t *testing.T) {
	run := amplify.DecoyRun{Counts: metroCounts(), LeakBits: 1e6}
	n := run.Counts.KeyBits()
	key := random(generator(1), n)
	_, seed := extract(t, must(amplify.NewPlan(n, run.Entropy(), amplify.OutBits(800))), key)

	run.Proof = amplify.Published
	plan := must(amplify.NewPlan(n, run.Entropy()))
	_, _, extractErr := plan.Extract(t.Context(), key)
	_, deriveErr := must(seed.Plan(run.Entropy())).Derive(t.Context(), key, seed)
	_, streamErr := must(amplify.NewStreamPlan(n, run.Entropy())).NewFreshStream(t.Context(), io.Discard, generator(2))
	for _, err := range []error{extractErr, deriveErr, streamErr} {
		wantError(t, err, amplify.ErrInvalid, "only to compare budgets")
	}
}

func TestDecoyFiles(t *testing.T) {
	const (
		header = "intensity,probability,key_detections,key_errors,test_detections,test_errors\n"
		rows   = "0.5,0.7,8895112,89229,1098162,11016\n0.1,0.2,511641,5196,63166,641\n0,0.1,81,40,10,5\n"
	)
	object := string(must(json.Marshal(metroCounts())))
	wide := must(binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+object))))
	european := strings.NewReplacer(",", ";", ".", ",", "\n", ";\r\n")
	for _, text := range []string{
		object, string(wide), `{"id": 7, "counts": ` + object + "}",
		strings.Replace(object, "8895112", "8.895112e6", 1),
		header + rows, rows, "\ufeffLink 7, Monday\n,,\n" + strings.ToUpper(header) + rows + "\n",
		european.Replace(header + rows), strings.ReplaceAll("# "+header+rows, ",", "  "),
		"test errors\ttest detections\tname\tkey errors\tkey detections\tprobabilities\tintensities\n" +
			"11016\t1098162\tsignal\t89229\t8895112\t70%\t0.5\n641\t63166\tweak decoy\t5196\t511641\t20%\t0.1\n" +
			"5\t10\t\t40\t81\t10%\t0\n",
	} {
		if got, err := amplify.ReadDecoyCounts(strings.NewReader(text)); !reflect.DeepEqual(got, metroCounts()) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, words := range map[string]string{
		"":                     "neither JSON nor a table",
		"a,b,c,d,e,f\n" + rows: "neither JSON nor a table",
		object[:50]:            "not valid JSON",
		strings.Replace(object, "key_errors", "errors", 1):      "key_errors is missing",
		strings.Replace(object, "5196", "null", 1):              "key_errors has no number for intensity 2",
		strings.Replace(object, "5196", "0.01", 1):              "key_errors has 0.01",
		strings.Replace(header, "key_errors", "qber", 1) + rows: "must name key_errors",
		header + strings.Replace(rows, "5196", "5.000", 1):      "line 3: key_errors is not a plain number",
		header + strings.Replace(rows, "5196", "5,196", 1):      "line 3 has 7 cells",
		header + strings.Replace(rows, "5196", "", 1):           "line 3: key_errors",
		header + "#REF!" + rows[3:]:                             "line 2: intensities",
		header + rows + "0,0,0,0,0,0\n":                         "intensities has 4 values",
	} {
		_, err := amplify.ReadDecoyCounts(strings.NewReader(text))
		wantError(t, err, amplify.ErrInvalid, words)
	}
}

func FuzzDecoyCounts(f *testing.F) {
	f.Add(string(must(json.Marshal(metroCounts()))))
	f.Add("0.5,0.7,8895112,89229,1098162,11016\n0.15,0.3,1150000,12000,140000,1500\n")
	f.Fuzz(func(t *testing.T, text string) {
		counts, err := amplify.ReadDecoyCounts(strings.NewReader(text))
		var plan *amplify.Plan
		if err == nil {
			plan, err = amplify.NewPlan(counts.KeyBits(), amplify.DecoyRun{Counts: counts}.Entropy())
		}
		if err == nil && plan.Budget().OutputBits > counts.KeyBits() {
			t.Fatalf("%+v", plan.Budget())
		}
		if err != nil && !errors.Is(err, amplify.ErrInvalid) && !errors.Is(err, amplify.ErrNotEnoughEntropy) {
			t.Fatal(err)
		}
	})
}

func TestExpectedCountsAreRounded(t *testing.T) {
	const rows = "0.5,0.7,8895112.37,89228.6,1098162,11016\n0.1,0.2,511641,5196,63166,640.812\n0,0.1,81,40,10,5\n"
	for _, text := range []string{rows, strings.NewReplacer(",", ";", ".", ",").Replace(rows)} {
		got, warnings, err := amplify.ReadExpectedDecoyCounts(strings.NewReader(text))
		if !reflect.DeepEqual(got, metroCounts()) || len(warnings) != 1 || warnings[0].Kind != "rounded-counts" {
			t.Errorf("%q gives %v, %v, %v", text, got, warnings, err)
		}
		_, err = amplify.ReadDecoyCounts(strings.NewReader(text))
		wantError(t, err, amplify.ErrInvalid, "8895112.37, which is no count")
	}
	grouped := strings.NewReplacer(".37", "", "89228.6", "89.229").Replace(rows)
	_, _, err := amplify.ReadExpectedDecoyCounts(strings.NewReader(grouped))
	wantError(t, err, amplify.ErrInvalid, "line 1: key_errors is not a plain number")
}
