package estimate_test

import (
	"bytes"
	"context"
	"crypto/sha3"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/estimate"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
)

func assess[T uint8 | uint64](t testing.TB, samples []T, width int) *estimate.Report {
	t.Helper()
	r, err := estimate.Samples(t.Context(), samples, width, estimate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func noise(n int) []byte { return sha3.SumSHAKE128([]byte("noise"), n) }

func mapped[T any](values []byte, f func(byte) T) (results []T) {
	for _, value := range values {
		results = append(results, f(value))
	}
	return results
}

func TestWideSamplesEarnOnlyWhatTheirLowestVaryingBitsDo(t *testing.T) {
	low := noise(5000)
	want := assess(t, low, 8)
	for _, c := range []struct {
		width int
		widen func(x uint64) uint64
		bits  []int
	}{
		{12, func(x uint64) uint64 { return x | x%13<<8 }, []int{0, 1, 2, 3, 4, 5, 6, 7}},
		{16, func(x uint64) uint64 { return x<<4 | 5 }, []int{4, 5, 6, 7, 8, 9, 10, 11}},
		{64, func(x uint64) uint64 { return x&15 | x>>4<<60 }, []int{0, 1, 2, 3, 60, 61, 62, 63}},
	} {
		r := assess(t, mapped(low, func(x byte) uint64 { return c.widen(uint64(x)) }), c.width)
		if !slices.Equal(r.AssessedBits, c.bits) || !slices.Contains(diag.Kinds(r.Warnings), "wide-samples") {
			t.Errorf("width %d: assessed the bits %v, with the warnings %v", c.width, r.AssessedBits, r.Warnings)
		}
		if r.MinEntropy != want.MinEntropy || r.EntropyRate != want.MinEntropy/float64(c.width) {
			t.Errorf("width %d: %v at a rate of %v, want %v", c.width, r.MinEntropy, r.EntropyRate, want.MinEntropy)
		}
	}
}

func TestConstantSamplesHaveNoEntropy(t *testing.T) {
	for _, width := range []int{3, 40} {
		r := assess(t, slices.Repeat([]uint64{5}, 7000), width)
		if fmt.Sprint(r.MinEntropy) != "0" || r.DecidedBy != "literal.most-common" || len(r.AssessedBits) == 0 {
			t.Errorf("width %d: %v by %s, of the bits %v", width, r.MinEntropy, r.DecidedBy, r.AssessedBits)
		}
	}
}

func TestTwoValuesAreAssessedAsBits(t *testing.T) {
	want := assess(t, mapped(noise(7000), func(x byte) byte { return x & 1 }), 1)
	got := assess(t, mapped(noise(7000), func(x byte) byte { return 9 + x&1*200 }), 8)
	if !slices.Equal(got.Literal, want.Literal) || len(got.Bitstring) > 0 || got.EntropyRate != want.EntropyRate/8 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSkippedEstimatorsAreShownAndDoNotDecide(t *testing.T) {
	r := assess(t, noise(1000), 8)
	text, err := json.Marshal(r)
	if err != nil || r.MinEntropy < 3 {
		t.Fatal(r.MinEntropy, err)
	}
	if !bytes.Contains(text, []byte(`"t-tuple":null`)) || bytes.Count(text, []byte(`"multi-mcw":null`)) != 1 {
		t.Errorf("got %s", text)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		samples, width int
		o              estimate.Options
		kind           error
		text           string
	}{
		{999, 8, estimate.Options{}, amplify.ErrInvalid, "999 samples are too few"},
		{1000, 0, estimate.Options{}, amplify.ErrInvalid, "from 1 to 64"},
		{1000, 65, estimate.Options{}, amplify.ErrInvalid, "from 1 to 64"},
		{1000, 7, estimate.Options{}, amplify.ErrInvalid, "does not fit in 7 bits"},
		{1000, 8, estimate.Options{Threads: -1}, amplify.ErrInvalid, "negative"},
		{1000, 8, estimate.Options{MaxBytes: 1 << 20}, diag.ErrMemory, "memory"},
	} {
		_, err := estimate.Samples(t.Context(), noise(c.samples), c.width, c.o)
		if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestProgressAndCancellation(t *testing.T) {
	var shown []float64
	o := estimate.Options{Threads: 1, Progress: func(done float64) { shown = append(shown, done) }}
	_, err := estimate.Samples(t.Context(), noise(5000), 8, o)
	if err != nil || len(shown) < 10 || !slices.IsSorted(shown) || shown[len(shown)-1] != 1 {
		t.Errorf("showed %v, and returned %v", shown, err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(float64) { cancel() }
	if r, err := estimate.Samples(ctx, noise(50_000), 8, o); r != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("returned %v", err)
	}
}

func numPyFile(values []byte) []byte {
	header := fmt.Sprintf("%-117s\n",
		fmt.Sprintf("{'descr': '|u1', 'fortran_order': False, 'shape': (%d,), }", len(values)))
	return append([]byte("\x93NUMPY\x01\x00\x76\x00"+header), values...)
}

func TestEveryFormGivesTheSameSamples(t *testing.T) {
	raw := noise(3001)
	bits := mapped(raw, func(x byte) byte { return x & 1 })
	fives := mapped(raw, func(x byte) byte { return x & 31 })
	lines := func(values []byte, offset int) []byte {
		return []byte(strings.Join(mapped(values, func(x byte) string { return fmt.Sprintln(int(x) + offset) }), ""))
	}
	for name, c := range map[string]struct {
		file    []byte
		form    keyfile.Options
		keyBits int
		samples []byte
		width   int
	}{
		"raw":          {raw, keyfile.Options{}, 0, raw, 8},
		"raw, lsb":     {raw, keyfile.Options{LSBFirst: true}, 0, raw, 8},
		"a part":       {raw, keyfile.Options{SkipBytes: 5}, 8*2000 + 7, raw[5:2005], 8},
		"hex":          {hex.AppendEncode(nil, raw), keyfile.Options{}, 0, raw, 8},
		"NumPy bytes":  {numPyFile(raw), keyfile.Options{}, 0, raw, 8},
		"NumPy bits":   {numPyFile(bits), keyfile.Options{}, 0, bits, 1},
		"binary bits":  {bits, keyfile.Options{}, 0, bits, 1},
		"text bits":    {lines(bits, 0), keyfile.Options{}, 0, bits, 1},
		"decimal, lsb": {lines(fives, 0), keyfile.Options{SampleWidth: 5, LSBFirst: true}, 0, fives, 5},
		"signed":       {lines(fives, -16), keyfile.Options{SampleWidth: 5, Signed: true}, 0, fives, 5},
		"low bits":     {lines(raw, 0), keyfile.Options{SampleWidth: 8, KeepBits: 5}, 0, fives, 5},
	} {
		got, err := estimate.Read(t.Context(), bytes.NewReader(c.file), c.form, c.keyBits, estimate.Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		want := assess(t, c.samples, c.width)
		want.Form = got.Form
		if c.form.KeepBits != 0 { // which gets one more warning
			got.Warnings = got.Warnings[:len(got.Warnings)-1]
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
	_, err := estimate.Read(t.Context(), bytes.NewReader(raw), keyfile.Options{}, 8*len(raw)+1, estimate.Options{})
	if !errors.Is(err, keyfile.ErrLength) {
		t.Errorf("a bit too many: got %v", err)
	}
}

func TestOnlyTheStartOfAnEndlessSourceIsRead(t *testing.T) {
	if testing.Short() {
		t.Skip("it assesses 10^7 bits")
	}
	form := keyfile.Options{SampleWidth: 8, KeepBits: 1}
	r, err := estimate.Read(t.Context(), rand.NewChaCha8([32]byte{}), form, 0, estimate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r.Samples != 10_000_000 || !slices.Equal(diag.Kinds(r.Warnings), []string{"first-samples", "wide-samples"}) {
		t.Errorf("assessed %d samples, with the warnings %v", r.Samples, r.Warnings)
	}
}
