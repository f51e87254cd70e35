package amplify_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"testing"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/amplify"
)

// withErrors returns a copy of a key in which one bit in so many is flipped.
func withErrors(key []byte, period int) []byte {
	other := slices.Clone(key)
	for i := 3; i < 8*len(key)-8; i += period {
		other[i/8] ^= 0x80 >> (i % 8)
	}
	return other
}

// resealed returns a seed file after a change, with a checksum that fits.
func resealed(seed *amplify.Seed, change func(file []byte)) []byte {
	file := must(seed.MarshalBinary())
	change(file)
	sum := blake2b.Sum256(file[:len(file)-32])
	copy(file[len(file)-32:], sum[:])
	return file
}

func TestKeysThatDifferGiveOnePad(t *testing.T) {
	const n = 6001
	key, entropy := random(generator(1), n), amplify.Leak(600)
	for _, opts := range [][]amplify.PlanOption{nil, {amplify.UseTrevisan(), amplify.OutBits(64)}} {
		plan := must(amplify.NewPlan(n, entropy, append(opts, amplify.ErrorRate(0.03))...))
		pad, sent := extract(t, plan, key)
		seed := must(amplify.ParseSeed(must(sent.MarshalBinary())))
		b, second := plan.Budget(), must(seed.Plan(entropy))
		less := budget(n, amplify.Leak(600+8*int(seed.Syndrome().Size())), opts...)
		if b != second.Budget() || b.MaxOutputBits != less.MaxOutputBits || b.SyndromeBits != less.LeakBits-600 {
			t.Errorf("the budgets are %+v and %+v", b, second.Budget())
		}

		other := withErrors(key, 40)
		derived := must(second.Derive(t.Context(), other, seed))
		if !bytes.Equal(derived, pad) || !bytes.Equal(other, withErrors(key, 40)) {
			t.Error("the pads differ, or the key was changed")
		}
		_, err := second.Derive(t.Context(), withErrors(key, 9), seed)
		wantError(t, err, amplify.ErrTooManyErrors, "made for 3%")
	}
}

// This syndrome is that of another key, which it leads to without fail. Only the tag can tell.
func TestAWronglyCorrectedKeyGivesNoPad(t *testing.T) {
	key := random(generator(1), 4000)
	plan := must(amplify.NewPlan(4000, amplify.Leak(0), amplify.ErrorRate(0.02)))
	_, seed := extract(t, plan, key)
	var other bytes.Buffer
	must(0, seed.Header().Correction.WriteSyndrome(t.Context(), &other, bytes.NewReader(withErrors(key, 500)), 4000))
	syndrome := must(io.ReadAll(seed.Syndrome()))
	changed := resealed(seed, func(file []byte) { copy(file[bytes.Index(file, syndrome):], other.Bytes()) })
	_, err := plan.Derive(t.Context(), key, must(amplify.ParseSeed(changed)))
	wantError(t, err, amplify.ErrKeysDiffer, "the keys differ")
}

func TestCorrectionRefuses(t *testing.T) {
	entropy, errors := amplify.Leak(0), amplify.ErrorRate(0.02)
	_, err := amplify.NewPlan(4000, entropy, errors, amplify.ConfirmBits(31))
	wantError(t, err, amplify.ErrInvalid, "at least 32 bits")
	_, err = amplify.NewStreamPlan(4000, entropy, errors)
	wantError(t, err, amplify.ErrInvalid, "a stream")
	_, err = amplify.NewPlan(300, entropy, amplify.ErrorRate(0.11))
	wantError(t, err, amplify.ErrNotEnoughEntropy, "for the syndrome")

	key := random(generator(1), 4000)
	_, plain := extract(t, must(amplify.NewPlan(4000, entropy)), key)
	_, err = plain.Plan(entropy, amplify.RequireSyndrome())
	wantError(t, err, amplify.ErrInvalid, "no syndrome")
	if version := must(plain.MarshalBinary())[17]; version != 2 {
		t.Errorf("a seed file without a syndrome has version %d", version)
	}

	_, seed := extract(t, must(amplify.NewPlan(4000, entropy, errors)), key)
	shortTag := resealed(seed, func(file []byte) {
		file[19] = 8
		clear(file[85:100])
	})
	_, err = must(amplify.ParseSeed(shortTag)).Plan(entropy)
	wantError(t, err, amplify.ErrInvalid, "at least 32 bits")
	for _, field := range []struct {
		at    int
		value uint32
	}{{108, 0}, {108, 1 << 28}, {112, 7}, {112, 127}, {112, 1 << 28}, {116, 65}} {
		file := resealed(seed, func(file []byte) { binary.BigEndian.PutUint32(file[field.at:], field.value) })
		_, err := amplify.ParseSeed(file)
		wantError(t, err, amplify.ErrDamaged, "its error correction")
	}
}
