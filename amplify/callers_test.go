package amplify_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/armor"
)

func someSeed(t *testing.T) *amplify.Seed {
	_, seed, err := must(amplify.NewPlan(2000, amplify.Leak(200))).Extract(t.Context(), random(generator(1), 2000))
	return must(seed, err)
}

func TestCheckFingerprint(t *testing.T) {
	seed := someSeed(t)
	right := seed.Fingerprint()
	for _, text := range []string{right, strings.ToUpper(right), right[:4] + "-" + right[4:], " " + right + "\r\n"} {
		if err := seed.CheckFingerprint(text); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
	for _, text := range []string{"", right[:30], right + "00", "g" + right[1:]} {
		wantError(t, seed.CheckFingerprint(text), amplify.ErrInvalid, "32 hexadecimal digits")
	}
	wantError(t, seed.CheckFingerprint(someSeed(t).Fingerprint()), amplify.ErrFingerprint, "altered")
	wantError(t, new(amplify.Seed).CheckFingerprint(strings.Repeat("0", 32)), amplify.ErrInvalid, "not made by")
}

func TestSeedsMayBeArmored(t *testing.T) {
	seed := someSeed(t)
	var text bytes.Buffer
	w := armor.NewWriter(&text, armor.Seed)
	must(w.Write(must(seed.MarshalBinary())))
	must(0, w.Close())

	mail := "Dear Bob,\r\n> " + strings.ReplaceAll(text.String(), "\n", "\r\n> ") + "Alice"
	got := must(amplify.ParseSeed([]byte(mail)))
	if !bytes.Equal(must(got.MarshalBinary()), must(seed.MarshalBinary())) {
		t.Error("the seed has changed")
	}
	_, err := amplify.ParseSeed(text.Bytes()[:200])
	wantError(t, err, amplify.ErrDamaged, "cut short")
	_, err = amplify.ParseSeed([]byte("Dear Bob,"))
	wantError(t, err, amplify.ErrInvalid, "not a seed file")
}

func TestBB84RunIsBB84(t *testing.T) {
	run := amplify.BB84Run{LeakBits: 170_000, SampleBits: 100_000, ErrorRate: 0.02, Quality: 0.99}
	want := must(amplify.NewPlan(1e6, amplify.BB84(170_000, 100_000, 0.02, 0.99))).Budget()
	if got := must(amplify.NewPlan(1e6, run.Entropy())).Budget(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	run.Quality = 0
	_, err := amplify.NewPlan(1e6, run.Entropy())
	wantError(t, err, amplify.ErrInvalid, "no Quality")
}

func TestForKey(t *testing.T) {
	tenth := amplify.ForKey(func(n int) (amplify.Entropy, error) { return amplify.Leak(n / 10), nil })
	if leak := must(amplify.NewPlan(5000, tenth)).Budget().LeakBits; leak != 500 {
		t.Errorf("the leak is %d", leak)
	}
	own := errors.New("the caller's own")
	_, err := amplify.NewPlan(5000, amplify.ForKey(func(int) (amplify.Entropy, error) { return tenth, own }))
	wantError(t, err, own, "")
	_, err = amplify.NewPlan(5000, amplify.ForKey(func(int) (e amplify.Entropy, _ error) { return e, nil }))
	wantError(t, err, amplify.ErrInvalid, "no entropy")
}
