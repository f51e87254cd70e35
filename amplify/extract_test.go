package amplify_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math/big"
	"slices"
	"testing"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/reference"
)

func extract(t testing.TB, plan *amplify.Plan, key []byte, opts ...amplify.Option) ([]byte, *amplify.Seed) {
	t.Helper()
	opts = append([]amplify.Option{amplify.WithSeedSource(generator(int(key[0])))}, opts...)
	pad, seed, err := plan.Extract(t.Context(), key, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return pad, seed
}

func TestBothParties(t *testing.T) {
	for _, f := range amplify.Families() {
		const n = 2003
		key, plan := random(generator(1), n), must(amplify.NewPlan(n, amplify.Leak(200), amplify.UseFamily(f)))
		pad, sent := extract(t, plan, key)
		seed := must(amplify.ParseSeed(must(sent.MarshalBinary())))
		if seed.Fingerprint() != sent.Fingerprint() || seed.Header() != sent.Header() {
			t.Errorf("%v: the seed changed on its way", f)
		}
		if want := reference.Hash(f.String(), n, 1608, key, must(io.ReadAll(seed.Raw()))); !bytes.Equal(pad, want) {
			t.Errorf("%v: the pad is not the definition's", f)
		}

		own := must(amplify.NewPlan(n, amplify.Leak(100)))
		key[len(key)-1] ^= 0x1f // unused bits
		if !bytes.Equal(must(own.Derive(t.Context(), key, seed)), pad) {
			t.Errorf("%v: the pads differ", f)
		}
		for _, i := range []int{0, 1000, n - 1} {
			other := slices.Clone(key)
			other[i/8] ^= 0x80 >> (i % 8)
			_, err := own.Derive(t.Context(), other, seed)
			wantError(t, err, amplify.ErrKeysDiffer, "keys differ")
		}
	}
}

func TestPartiesRefuse(t *testing.T) {
	key, plan := random(generator(1), 2000), must(amplify.NewPlan(2000, amplify.Leak(200)))
	_, seed := extract(t, plan, key)
	first := func(plan *amplify.Plan, key []byte, opts ...amplify.Option) error {
		_, _, err := plan.Extract(t.Context(), key, opts...)
		return err
	}
	second := func(n, leak int, seed *amplify.Seed, opts ...amplify.PlanOption) error {
		_, err := must(amplify.NewPlan(n, amplify.Leak(leak), opts...)).Derive(t.Context(), key[:n/8], seed)
		return err
	}
	text := slices.Clone(key)
	for i := range text {
		text[i] = "0123456789abcdef"[text[i]%16]
	}
	wantError(t, first(plan, make([]byte, 250)), amplify.ErrImplausibleKey, "1800 bits")
	wantError(t, first(plan, text), amplify.ErrImplausibleKey, "1800 bits")
	wantError(t, first(plan, key[1:]), amplify.ErrInvalid, "249 bytes")
	wantError(t, first(new(amplify.Plan), key), amplify.ErrInvalid, "NewPlan")
	nineBits := must(amplify.NewPlan(2000, amplify.Leak(0), amplify.OutBits(9)))
	wantError(t, first(nineBits, key), amplify.ErrInvalid, "multiple of 8")
	shortSource := amplify.WithSeedSource(bytes.NewReader(key))
	wantError(t, first(plan, key, shortSource), amplify.ErrInvalid, "ended after 250 bytes, and 282")
	zeroSource := amplify.WithSeedSource(bytes.NewReader(make([]byte, 282)))
	wantError(t, first(plan, key, zeroSource), amplify.ErrInvalid, "not uniform")
	wantError(t, second(2000, 203, seed), amplify.ErrNotEnoughEntropy, "missing")
	wantError(t, second(2000, 200, seed, amplify.Log2Epsilon(-66)), amplify.ErrNotEnoughEntropy, "missing")
	wantError(t, second(2000, 0, seed, amplify.ConfirmBits(65)), amplify.ErrInvalid, "confirms the key with 64 bits")
	wantError(t, second(1992, 0, seed), amplify.ErrInvalid, "key of 2000 bits")
	wantError(t, second(2000, 0, nil), amplify.ErrInvalid, "not made by")
}

func TestConfirmationIsTheDefinition(t *testing.T) {
	element := func(b []byte) *big.Int {
		b = slices.Clone(b)
		slices.Reverse(b)
		return new(big.Int).SetBytes(b)
	}
	modulus := new(big.Int).SetBit(big.NewInt(0x87), 128, 1)
	multiply := func(a, b *big.Int) *big.Int {
		product := new(big.Int)
		for i := 127; i >= 0; i-- {
			product.Lsh(product, 1)
			if product.Bit(128) == 1 {
				product.Xor(product, modulus)
			}
			if b.Bit(i) == 1 {
				product.Xor(product, a)
			}
		}
		return product
	}
	for n, tagBits := range map[int]int{301: 13, 2048: 128, 600_001: 64} {
		key := random(generator(n), n)
		_, seed := extract(t, must(amplify.NewPlan(n, amplify.Leak(0), amplify.ConfirmBits(tagBits))), key)
		c := seed.Header().Confirmation

		sum := new(big.Int)
		for block := range slices.Chunk(reference.Pack(n, func(i int) byte { return reference.Bit(key, i) }), 16) {
			sum = multiply(sum.Xor(sum, element(block)), element(c.U[:]))
		}
		sum = multiply(multiply(sum.Xor(sum, big.NewInt(int64(n))), element(c.U[:])), element(c.V[:]))
		want := reference.Pack(128, func(i int) byte { return byte(sum.Bit(i^7)) & byte(min(1, max(0, tagBits-i))) })
		if !bytes.Equal(c.Tag[:], want) {
			t.Errorf("%d bits: the tag is %x, want %x", n, c.Tag, want)
		}
		for _, kernel := range amplify.Kernels() {
			if !must(c.Matches(t.Context(), bytes.NewReader(key), n, amplify.WithKernel(kernel))) ||
				must(c.Matches(t.Context(), bytes.NewReader(key), n-1, amplify.WithKernel(kernel))) {
				t.Errorf("%d bits: Matches is wrong in %s", n, kernel)
			}
		}
	}
}

func TestEveryDamageToASeedFileIsFound(t *testing.T) {
	_, seed := extract(t, must(amplify.NewPlan(400, amplify.Leak(0))), random(generator(1), 400))
	file := must(seed.MarshalBinary())
	parse := func(file []byte) error {
		_, err := amplify.ParseSeed(file)
		return err
	}
	for i := range 8 * len(file) {
		changed := slices.Clone(file)
		changed[i/8] ^= 1 << (i % 8)
		switch err := parse(changed); {
		case i < 8*16:
			wantError(t, err, amplify.ErrInvalid, "not a seed file")
		case i < 8*18 && changed[17] != 3: // which is a version too
			wantError(t, err, amplify.ErrInvalid, "has version")
		case !errors.Is(err, amplify.ErrDamaged):
			t.Errorf("changing bit %d gave %v", i, err)
		}
	}
	for n := 1; n < len(file); n++ {
		wantError(t, parse(file[:n]), amplify.ErrDamaged, "cut short")
	}
	wantError(t, parse(append(file, 0)), amplify.ErrDamaged, "longer")

	// A true checksum does not excuse false fields.
	for offset, value := range map[int]uint64{20: 408, 28: 209, 44: 1000} {
		forged := slices.Clone(file[:len(file)-32])
		binary.BigEndian.PutUint64(forged[offset:], value)
		sum := blake2b.Sum256(forged)
		wantError(t, parse(append(forged, sum[:]...)), amplify.ErrInvalid, "contradict")
	}
}
