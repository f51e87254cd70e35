package amplify_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
)

func TestTrevisanBudgetIsTheTheorem(t *testing.T) {
	rng := rand.New(generator(1))
	for range 300 {
		n := int(math.Exp2(10 + 18*rng.Float64()))
		leak, logEpsilon := rng.IntN(n/4), -2-100*rng.Float64()
		needs := func(m int) float64 { return float64(m) + 4*(math.Log2(float64(m))-logEpsilon) + 6 }
		opts := []amplify.PlanOption{amplify.UseTrevisan(), amplify.Log2Epsilon(logEpsilon)}
		b, k := budget(n, amplify.Leak(leak), opts...), float64(n-leak-64)
		l := math.Ceil(math.Log2(float64(n)) + 2*(math.Log2(2*float64(b.OutputBits))-logEpsilon))
		if needs(b.MaxOutputBits) > k || needs(b.MaxOutputBits+1) <= k || b.FieldBits != int(l) {
			t.Fatalf("for ε = 2^%v: %+v", logEpsilon, b)
		}

		_, err := amplify.NewPlan(n, amplify.Leak(leak), append(opts, amplify.OutBits(n))...)
		short, _ := errors.AsType[*amplify.BudgetError](err)
		if short == nil || short.MissingBits != int(math.Ceil(needs(n)-k)) {
			t.Fatalf("for m = n = %d: %v", n, err)
		}
	}
}

func TestBothPartiesWithTrevisan(t *testing.T) {
	const n = 300_001
	key, entropy := random(generator(1), n), amplify.Leak(1000)
	plan := must(amplify.NewPlan(n, entropy, amplify.UseTrevisan(), amplify.OutBits(256)))
	var shown []float64
	pad, seed := extract(t, plan, key, amplify.WithProgress(func(done float64) { shown = append(shown, done) }))
	if len(shown) < 10 || !slices.IsSorted(shown) || len(plan.Warnings()) > 0 {
		t.Errorf("the progress is %v, and the warnings %q", shown, plan.Warnings())
	}

	var want bytes.Buffer
	bare := extractor.Trevisan{FieldBits: plan.Budget().FieldBits}
	must(0, bare.HashTo(t.Context(), &want, bytes.NewReader(key), seed.Raw(), n, 256))
	second := must(seed.Plan(entropy, amplify.Epsilon(1e-6)))
	if !bytes.Equal(pad, want.Bytes()) || !bytes.Equal(pad, must(second.Derive(t.Context(), key, seed))) {
		t.Error("the pads differ")
	}
	_, err := seed.Plan(entropy, amplify.Log2Epsilon(-65))
	wantError(t, err, amplify.ErrNotEnoughEntropy, "a field of")

	var again amplify.Budget
	if err := json.Unmarshal(must(json.Marshal(plan.Budget())), &again); err != nil || again != plan.Budget() {
		t.Errorf("through JSON the budget is %+v, %v", again, err)
	}
	file := must(seed.MarshalBinary())
	for at := range 110 {
		damaged := slices.Clone(file)
		damaged[at] ^= 1
		_, damagedErr := amplify.ParseSeed(damaged)
		_, cutErr := amplify.ParseSeed(file[:at])
		if damagedErr == nil || cutErr == nil {
			t.Errorf("damage at byte %d passes", at)
		}
	}
}

func TestTrevisanIsRefusedWhereItDoesNotServe(t *testing.T) {
	n := amplify.MaxKeyBits
	plan := must(amplify.NewPlan(n, amplify.Leak(0), amplify.UseTrevisan()))
	_, err := plan.ExtractTo(t.Context(), nil, nil, nil) // before it reads or writes anything
	wantError(t, err, amplify.ErrInvalid, "hours")

	_, err = amplify.NewStreamPlan(2000, amplify.Leak(0), amplify.UseTrevisan())
	wantError(t, err, amplify.ErrInvalid, "a stream needs")
	_, err = amplify.NewHasher(plan.Budget().Family, 2000, 8, nil)
	wantError(t, err, amplify.ErrInvalid, "not a 2-universal family")
	_, err = amplify.NewPlan(1e6, amplify.Leak(0), amplify.UseTrevisan(), amplify.Log2Epsilon(-1100))
	wantError(t, err, amplify.ErrInvalid, "to 2048")
	if w := must(amplify.NewPlan(2000, amplify.Leak(0), amplify.UseTrevisan())).Warnings(); len(w) != 1 {
		t.Errorf("a seed longer than the key gives the warnings %q", w)
	}
}

func TestFailureAddsUp(t *testing.T) {
	for _, confirmBits := range []int{1, 32, 64, 128} {
		b := budget(1e6, amplify.Leak(0), amplify.ConfirmBits(confirmBits), amplify.Log2Epsilon(-120))
		want := math.Exp2(b.Log2Epsilon) + math.Exp2(-float64(confirmBits)) + 7814/math.Exp2(128)
		if got := math.Exp2(b.Log2Failure); got < want || got > want*(1+1e-9) {
			t.Errorf("with %d bits it is %v, want %v", confirmBits, got, want)
		}
	}
	if b := budget(2000, amplify.Leak(0), amplify.ConfirmBits(0)); b.Log2Failure != 0 {
		t.Errorf("with no confirmation it is 2^%v", b.Log2Failure)
	}
}
