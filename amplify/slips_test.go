package amplify_test

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/reference"
)

// plusMinusOne saves each bit as a 16-bit integer, which sets half of the bits at each place in a byte.
func plusMinusOne(key []byte) (wide []byte) {
	for i := range 8 * len(key) {
		wide = append(wide, []string{"\xff\xff", "\x01\x00"}[reference.Bit(key, i)]...)
	}
	return wide
}

func TestEveryEntryRefusesARegularKey(t *testing.T) {
	key := plusMinusOne(random(generator(1), 256))
	entropy := amplify.EntropyRate(0.7)
	plan := must(amplify.NewPlan(8*len(key), entropy))
	_, _, err := plan.Extract(t.Context(), key)
	wantError(t, err, amplify.ErrImplausibleKey, "too regular")

	_, seed, err := plan.Extract(t.Context(), random(generator(2), 8*len(key)))
	_, err = plan.Derive(t.Context(), key, must(seed, err))
	wantError(t, err, amplify.ErrImplausibleKey, "too regular")

	var out bytes.Buffer
	blocks := must(amplify.NewStreamPlan(1024, entropy))
	raw := randomSeed(generator(3), amplify.ModifiedToeplitz, 1024, blocks.Budget().OutputBits)
	stream := must(blocks.NewStream(t.Context(), &out, raw))
	stream.Write(key)
	wantError(t, stream.Close(), amplify.ErrImplausibleKey, "block 1 is too regular")
	if out.Len() > 0 {
		t.Error("the stream gave output")
	}
}

func TestSeedsMustLookRandom(t *testing.T) {
	key := random(generator(1), 2000)
	plan := must(amplify.NewPlan(2000, amplify.Leak(200)))
	_, seed, err := plan.Extract(t.Context(), key)
	file := must(must(seed, err).MarshalBinary())
	pattern := bytes.Repeat(random(generator(2), 40), 100)

	// The offsets are those of docs/reference/formats.md.
	for name, forge := range map[string]func(file []byte){
		"a seed of zeros": func(file []byte) { clear(file[100:350]) },
		"a pattern":       func(file []byte) { copy(file[100:349], pattern) },
		"u = 0":           func(file []byte) { clear(file[52:68]); clear(file[84:100]) },
		"v = 0":           func(file []byte) { clear(file[68:100]) },
	} {
		body := slices.Clone(file[:len(file)-32])
		forge(body)
		checksum := blake2b.Sum256(body)
		_, err := plan.Derive(t.Context(), key, must(amplify.ParseSeed(append(body, checksum[:]...))))
		t.Run(name, func(t *testing.T) { wantError(t, err, amplify.ErrDamaged, "not random") })
	}

	_, _, err = plan.Extract(t.Context(), key, amplify.WithSeedSource(bytes.NewReader(pattern)))
	wantError(t, err, amplify.ErrInvalid, "not uniform")
	_, err = must(amplify.NewStreamPlan(2000, amplify.Leak(200))).NewStream(t.Context(), io.Discard, pattern[:250])
	wantError(t, err, amplify.ErrInvalid, "not random")
}

func TestWarnings(t *testing.T) {
	check := func(name string, got []string, words string) {
		t.Helper()
		if text := strings.Join(got, ""); (text == "") != (words == "") || !strings.Contains(text, words) {
			t.Errorf("%s: got %q, want %q", name, got, words)
		}
	}
	// 10^6·h(0.02) = 141440.5
	bb84 := func(leak int) []string {
		return must(amplify.NewPlan(1e6, amplify.BB84(leak, 1e5, 0.02, 1))).Warnings()
	}
	check("a leak below Shannon's limit", bb84(141_440), "at least 141441")
	check("a leak above it", bb84(141_441), "")

	check("a stream at 2^-10", amplify.StreamTotals{Log2Epsilon: -10}.Warnings(), "")
	check("a stream past it", amplify.StreamTotals{Log2Epsilon: -9.5}.Warnings(), "2^-9.5")

	plan := must(amplify.NewPlan(2000, amplify.Leak(200), amplify.ConfirmBits(1)))
	_, seed, err := plan.Extract(t.Context(), random(generator(1), 2000))
	check("a short tag", must(must(seed, err).Plan(amplify.Leak(200))).Warnings(), "about 2^-1.")
	check("a short tag, as expected", must(seed.Plan(amplify.Leak(200), amplify.ConfirmBits(1))).Warnings(), "")
}
