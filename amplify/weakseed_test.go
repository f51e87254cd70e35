package amplify_test

import (
	"bytes"
	"io"
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/privamp/privamp/amplify"
)

// The worst seed that lacks Δ bits is uniform on the 2^-Δ of all seeds that give the greatest distances.
func TestWeakSeedsNeverGetTooMuch(t *testing.T) {
	closest, breaksPlainBound := 0.0, false
	eachTable(t, 8, func(t *testing.T, f amplify.Family, n, m int, all table) {
		for leakBits, leak := range []func(uint) uint{
			func(uint) uint { return 0 },
			func(x uint) uint { return x >> (n - 1) },
			func(x uint) uint { return uint(bits.OnesCount(x)&1) | x&2 },
		} {
			var distances []float64
			for seed := range all {
				distances = append(distances, all[seed:seed+1].distance(m, leakBits, leak))
			}
			slices.Sort(distances)
			for seedLeak := 1; len(all)>>seedLeak > 0; seedLeak++ {
				plan, err := amplify.NewPlan(n, amplify.Leak(leakBits), amplify.SeedLeak(seedLeak),
					amplify.UseFamily(f), amplify.ConfirmBits(0), amplify.Epsilon(0.49), amplify.OutBits(m))
				if err != nil {
					continue // nothing is promised
				}
				exact, worst := 0.0, distances[len(all)-len(all)>>seedLeak:]
				for _, d := range worst {
					exact += d / float64(len(worst))
				}
				promised := math.Exp2(plan.Budget().Log2Epsilon)
				closest = max(closest, exact/promised)
				breaksPlainBound = breaksPlainBound || exact > promised/math.Exp2(float64(seedLeak)/2)
				if exact > promised {
					t.Errorf("with Δ = %d the distance is %v, and %v is promised", seedLeak, exact, promised)
				}
			}
		}
	})
	if closest < 0.5 || !breaksPlainBound {
		t.Errorf("no case comes nearer than %v of its bound, or needs Δ at all", closest)
	}
}

// biased gives bits that are set with probability 1/4, so each lacks 1 - log2(4/3) = 0.585 bits.
type biased struct{ io.Reader }

func (r biased) Read(b []byte) (int, error) {
	other := make([]byte, len(b))
	r.Reader.Read(other)
	r.Reader.Read(b)
	for i := range b {
		b[i] &= other[i]
	}
	return len(b), nil
}

func TestBothPartiesWithAWeakSeed(t *testing.T) {
	const n = 20_000
	key, entropy, weak := random(generator(1), n), amplify.Leak(1000), amplify.SeedLeakShare(0.6)
	source := func() amplify.Option { return amplify.WithSeedSource(biased{generator(2)}) }
	for _, stated := range []int{0, 1000} {
		_, _, err := must(amplify.NewPlan(n, entropy, amplify.SeedLeak(stated))).Extract(t.Context(), key, source())
		wantError(t, err, amplify.ErrInvalid, "SeedLeak")
	}

	plan := must(amplify.NewPlan(n, entropy, weak))
	if b := plan.Budget(); b.SeedLeakBits != 12000 || b.MaxOutputBits != budget(n, entropy).MaxOutputBits-12000 {
		t.Errorf("%+v", b)
	}
	pad, seed := extract(t, plan, key, source())
	_, again := extract(t, plan, key, source())
	a, b := seed.Header().Confirmation, again.Header().Confirmation
	if a.U == b.U || a.V == b.V || !bytes.Equal(must(io.ReadAll(seed.Raw())), must(io.ReadAll(again.Raw()))) {
		t.Error("the confirmation's points come from the weak source, or the seed does not")
	}
	if !bytes.Equal(pad, must(must(seed.Plan(entropy, weak)).Derive(t.Context(), key, seed))) {
		t.Error("the pads differ")
	}
	_, err := must(seed.Plan(entropy)).Derive(t.Context(), key, seed)
	wantError(t, err, amplify.ErrDamaged, "SeedLeak")
	_, err = seed.Plan(entropy, amplify.SeedLeak(12_100))
	wantError(t, err, amplify.ErrNotEnoughEntropy, "12100 for the weak seed")

	for _, other := range []amplify.PlanOption{amplify.UseFamily(amplify.Prime), amplify.UseTrevisan()} {
		_, err = amplify.NewPlan(n, entropy, amplify.SeedLeak(1), other)
		wantError(t, err, amplify.ErrInvalid, "does not hold for")
	}
}

func TestAStreamWithAWeakSeed(t *testing.T) {
	plan := must(amplify.NewStreamPlan(8000, amplify.Leak(0), amplify.SeedLeak(4800)))
	seeds := must(plan.Seeds(amplify.WithSeedSource(biased{generator(2)})))
	seed, key := make([]byte, 1000), random(generator(1), 8000)
	must(io.ReadFull(seeds, seed))
	var out bytes.Buffer
	stream := must(plan.NewStream(t.Context(), &out, seed))
	must(stream.Write(key))
	must(0, stream.Close())
	const m = 8000 - 4800 - 126
	if !bytes.Equal(out.Bytes(), hash(must(amplify.NewHasher(amplify.ModifiedToeplitz, 8000, m, seed)), key, m)[:m/8]) {
		t.Error("the output is wrong")
	}
}

func TestAShareIsOfTheSeedThatIsUsed(t *testing.T) {
	shares := map[amplify.Family]float64{amplify.Toeplitz: 0.45, amplify.Matrix: 0.0003, amplify.Field: 0.05}
	for f, share := range shares {
		opts := []amplify.PlanOption{amplify.UseFamily(f), amplify.SeedLeakShare(share)}
		b := budget(4000, amplify.Leak(400), opts...)
		_, err := amplify.NewPlan(4000, amplify.Leak(400), append(opts, amplify.OutBits(b.OutputBits+8))...)
		if err == nil || b.SeedLeakBits != int(math.Ceil(share*float64(b.SeedBits))) {
			t.Errorf("%+v, and a byte more gives %v", b, err)
		}
	}
}
