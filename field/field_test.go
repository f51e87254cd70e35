package field_test

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/gf2"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func element(f *field.Field, words ...uint64) field.Element {
	return must(f.Element(must(gf2.VectorFromWords(words, f.Degree()))))
}

// The tag of AES-GCM is a polynomial in GF(2^128) at E(0), plus E(nonce, 1).
func TestGF128AgainstGCM(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	fromGCM := func(block []byte) field.GF128 {
		var b [16]byte
		for i := range block {
			b[i] = bits.Reverse8(block[i])
		}
		return field.GF128FromBytes(b)
	}
	for _, size := range []int{0, 5, 16 * 126, 16 * 127, 10_000} {
		key, text, nonce := make([]byte, 16), make([]byte, size), make([]byte, 12)
		rng.Read(key)
		rng.Read(text)
		block := must(aes.NewCipher(key))
		sealed := must(cipher.NewGCM(block)).Seal(nil, nonce, text, nil)
		point, mask := make([]byte, 16), append(nonce, 0, 0, 0, 1)
		block.Encrypt(point, point)
		block.Encrypt(mask, mask)

		var coefficients []field.GF128
		for b := range slices.Chunk(sealed[:size], 16) {
			coefficients = append(coefficients, fromGCM(b))
		}
		lengths := binary.BigEndian.AppendUint64(make([]byte, 8), uint64(8*size))
		coefficients = append(coefficients, fromGCM(lengths), fromGCM(mask))
		slices.Reverse(coefficients)
		if !fromGCM(point).Eval(coefficients).Equal(fromGCM(sealed[size:])) {
			t.Errorf("the tag of %d bytes differs", size)
		}
	}
}

// AES-128 built on GF(2^8)'s inverse uses the S-box 200 times a block, and must equal the library's.
func TestGF256AgainstAES(t *testing.T) {
	f := must(field.New(8))
	times := func(a, b byte) byte {
		return byte(element(f, uint64(a)).Mul(element(f, uint64(b))).Vector().Words()[0])
	}
	var sbox [256]byte
	for i := range sbox {
		inverse, _ := element(f, uint64(i)).Inverse()
		sbox[i] = 0x63
		for shift := range 5 {
			sbox[i] ^= bits.RotateLeft8(byte(inverse.Vector().Words()[0]), shift)
		}
	}
	rng := rand.NewChaCha8([32]byte{})
	for range 20 {
		var key, state, want [16]byte
		rng.Read(key[:])
		rng.Read(state[:])
		must(aes.NewCipher(key[:])).Encrypt(want[:], state[:])
		for round, constant := 1, byte(1); round <= 10; round, constant = round+1, times(constant, 2) {
			var s [16]byte
			for i := range s {
				from := (i + 4*(i%4)) % 16
				s[i] = sbox[state[from]^key[from]]
			}
			for i := range s {
				at := func(k int) byte { return s[i&^3+(i+k)%4] }
				state[i] = s[i]
				if round < 10 {
					state[i] = times(2, at(0)) ^ times(3, at(1)) ^ at(2) ^ at(3)
				}
			}
			key[0] ^= constant
			for i := range key {
				if i < 4 {
					key[i] ^= sbox[key[12+(i+1)%4]]
				} else {
					key[i] ^= key[i-4]
				}
			}
		}
		for i := range state {
			state[i] ^= key[i]
		}
		if !bytes.Equal(state[:], want[:]) {
			t.Fatalf("got %x, want %x", state, want)
		}
	}
}

func TestModuliAreThoseOfTheStandards(t *testing.T) {
	for _, want := range []gf2.Poly{ // AES, GCM, and the binary curves of FIPS 186
		gf2.NewPoly(8, 4, 3, 1, 0), gf2.NewPoly(128, 7, 2, 1, 0), gf2.NewPoly(163, 7, 6, 3, 0), gf2.NewPoly(233, 74, 0),
		gf2.NewPoly(283, 12, 7, 5, 0), gf2.NewPoly(409, 87, 0), gf2.NewPoly(571, 10, 5, 2, 0),
	} {
		if got := must(field.New(want.Degree())).Modulus(); !got.Equal(want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestAnyDegree(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	dense, _, _ := gf2.NewPoly(509, 0).DivMod(gf2.NewPoly(1, 0))
	var fields []*field.Field
	for _, modulus := range []gf2.Poly{dense, gf2.NewPoly(127, 126, 0), gf2.NewPoly(1)} {
		fields = append(fields, must(field.WithModulus(modulus)))
	}
	for k := 1; k <= 130; k++ {
		fields = append(fields, must(field.New(k)))
	}
	for _, f := range fields {
		k := f.Degree()
		for range 5 {
			x, y := must(gf2.RandomVector(rng, k)), must(gf2.RandomVector(rng, k))
			a, b := must(f.Element(x)), must(f.Element(y))
			_, want, _ := gf2.PolyFromVector(x).Mul(gf2.PolyFromVector(y)).DivMod(f.Modulus())
			if a.Mul(b).String() != want.String() {
				t.Fatalf("modulo %v: a product is wrong", f.Modulus())
			}
			if !must(a.Pow(new(big.Int).Lsh(big.NewInt(1), uint(k)))).Equal(a) ||
				!a.Eval([]field.Element{b, f.One(), b}).Equal(b.Add(a).Add(b.Mul(a.Square()))) {
				t.Fatalf("modulo %v: a power is wrong", f.Modulus())
			}
			cube, err := a.Pow(big.NewInt(-3))
			wrongVerdict := errors.Is(err, field.ErrZero) != (x.Weight() == 0)
			if wrongVerdict || err == nil && !cube.Mul(a).Mul(a).Mul(a).Equal(f.One()) {
				t.Fatalf("modulo %v: an inverse is wrong, %v", f.Modulus(), err)
			}
		}
	}
}

func TestFixedFieldsAgreeWithTheGeneralOne(t *testing.T) {
	rng, f64, f128 := rand.New(rand.NewPCG(1, 2)), must(field.New(64)), must(field.New(128))
	for _, n := range []int{0, 1, 255, 256, 257, 1000} {
		var (
			small                      []field.GF64
			large                      []field.GF128
			generalSmall, generalLarge []field.Element
		)
		for range n + 1 {
			lo, hi := rng.Uint64(), rng.Uint64()
			small = append(small, field.GF64(lo))
			large = append(large, field.GF128{Lo: lo, Hi: hi})
			generalSmall = append(generalSmall, element(f64, lo))
			generalLarge = append(generalLarge, element(f128, lo, hi))
		}
		e := rng.Uint64()
		general := func(c []field.Element) field.Element {
			return must(c[0].Inverse()).Eval(c[1:]).Add(must(c[0].Pow(new(big.Int).SetUint64(e))))
		}
		a := must(small[0].Inverse()).Eval(small[1:]).Add(small[0].Pow(e))
		b := must(large[0].Inverse()).Eval(large[1:]).Add(large[0].Pow(e))
		if !element(f64, uint64(a)).Equal(general(generalSmall)) {
			t.Errorf("GF64 differs with %d coefficients", n)
		}
		if !element(f128, b.Lo, b.Hi).Equal(general(generalLarge)) {
			t.Errorf("GF128 differs with %d coefficients", n)
		}
	}
}

func TestRefusals(t *testing.T) {
	_, reducible := field.WithModulus(gf2.NewPoly(8, 4, 0))
	_, constant := field.WithModulus(gf2.NewPoly(0))
	_, degree := field.New(0)
	_, length := must(field.New(8)).Element(gf2.NewVector(9))
	_, zero64 := field.GF64(0).Inverse()
	_, zero128 := field.GF128{}.Inverse()
	if reducible != field.ErrReducible || constant != field.ErrReducible || degree == nil ||
		!errors.Is(length, gf2.ErrDimension) || zero64 != field.ErrZero || zero128 != field.ErrZero {
		t.Error(reducible, constant, degree, length, zero64, zero128)
	}
}

func ExampleNew() {
	f := must(field.New(8))
	x := must(f.Element(must(gf2.ParseVector("01000000"))))
	fmt.Println(f.Modulus())
	fmt.Println(x.Inverse())
	// Output:
	// x^8 + x^4 + x^3 + x + 1
	// x^7 + x^3 + x^2 + 1 <nil>
}

func ExampleGF64_Pow() {
	fmt.Printf("%#x\n", field.GF64(2).Pow(64))
	// Output: 0x1b
}
