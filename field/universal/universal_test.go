package universal_test

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"hash/maphash"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/field/universal"
	"github.com/privamp/privamp/gf2"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func source() *rand.ChaCha8 { return rand.NewChaCha8([32]byte{}) }

type member interface {
	Hash(uint64) (uint64, error)
	encoding.BinaryMarshaler
}

// list returns the table of every member that three parameters below limit can name, once each. It
// checks that draw gives those members, and about equally often.
func list(
	t *testing.T, domain, limit uint64,
	build func(a, b, c uint64) (member, error), draw func(*rand.ChaCha8) (member, error),
) (table [][]uint64) {
	drawn := map[string]int{}
	for i := range limit * limit * limit {
		h, err := build(i%limit, i/limit%limit, i/limit/limit)
		if err != nil {
			continue
		}
		name := string(must(h.MarshalBinary()))
		if _, seen := drawn[name]; seen {
			continue
		}
		drawn[name] = 0
		row := make([]uint64, domain)
		for x := range domain {
			row[x] = must(h.Hash(x))
		}
		table = append(table, row)
		if errorOf(h.Hash(domain)) != universal.ErrDomain {
			t.Fatalf("%T takes %d", h, domain)
		}
	}
	rng := source()
	for range 100 * len(table) {
		drawn[string(must(must(draw(rng)).MarshalBinary()))]++
	}
	for _, times := range drawn {
		if len(drawn) != len(table) || times < 50 || times > 160 {
			t.Fatalf("%d members are drawn of %d, and one %d times in place of 100", len(drawn), len(table), times)
		}
	}
	return table
}

// collisions returns the fewest and the most members under which two inputs collide.
func collisions(table [][]uint64) (fewest, most int) {
	fewest = len(table)
	for x := range table[0] {
		for y := range x {
			n := 0
			for _, row := range table {
				if row[x] == row[y] {
					n++
				}
			}
			fewest, most = min(fewest, n), max(most, n)
		}
	}
	return fewest, most
}

// independent reports whether every k more inputs, after those chosen, give all outputs equally often.
func independent(table [][]uint64, outputs uint64, k int, chosen ...int) bool {
	if k > 0 {
		for x := range slices.Min(append(chosen, len(table[0]))) {
			if !independent(table, outputs, k-1, append(chosen, x)...) {
				return false
			}
		}
		return true
	}
	outcomes := uint64(1)
	for range chosen {
		outcomes *= outputs
	}
	counts := make([]int, outcomes)
	for _, row := range table {
		var i uint64
		for _, x := range chosen {
			i = i*outputs + row[x]
		}
		counts[i]++
	}
	return slices.Min(counts) == slices.Max(counts)
}

func TestModularGuarantees(t *testing.T) {
	for _, p := range []uint64{2, 5, 7} {
		for m := uint64(1); m <= p; m++ {
			table := list(t, p, p+1,
				func(a, b, _ uint64) (member, error) { return universal.NewCarterWegman(p, m, a, b) },
				func(r *rand.ChaCha8) (member, error) { return universal.DrawCarterWegman(r, p, m) })
			if _, most := collisions(table); most*int(m) > len(table) || len(table) != int(p*(p-1)) {
				t.Errorf("Carter–Wegman, p = %d, m = %d: %d of %d", p, m, most, len(table))
			}
		}
		linear := list(t, p, p+1,
			func(a, _, _ uint64) (member, error) { return universal.NewLinear(p, a) },
			func(r *rand.ChaCha8) (member, error) { return universal.DrawLinear(r, p) })
		affine := list(t, p, p+1,
			func(a, b, _ uint64) (member, error) { return universal.NewAffine(p, a, b) },
			func(r *rand.ChaCha8) (member, error) { return universal.DrawAffine(r, p) })
		quadratic := list(t, p, p+1,
			func(a, b, c uint64) (member, error) { return universal.NewPolynomial(p, []uint64{a, b, c}) },
			func(r *rand.ChaCha8) (member, error) { return universal.DrawPolynomial(r, p, 3) })
		fewest, most := collisions(linear)
		if fewest != 1 || most != 1 || len(linear) != int(p) || independent(linear, p, 2) {
			t.Errorf("linear, p = %d", p)
		}
		if !independent(affine, p, 2) || !independent(quadratic, p, 3) {
			t.Errorf("less independent than promised, p = %d", p)
		}
		if p > 3 && (independent(affine, p, 3) || independent(quadratic, p, 4)) {
			t.Errorf("more independent than is possible, p = %d", p)
		}
	}
}

func TestBinaryGuarantees(t *testing.T) {
	for in := 1; in <= 5; in++ {
		for out := 1; out <= in; out++ {
			shift := list(t, 1<<in, 1<<in+1,
				func(a, _, _ uint64) (member, error) { return universal.NewMultiplyShift(in, out, a) },
				func(r *rand.ChaCha8) (member, error) { return universal.DrawMultiplyShift(r, in, out) })
			if _, most := collisions(shift); most<<out > 2*len(shift) || out < in-1 && most<<out != 2*len(shift) {
				t.Errorf("multiply-shift, %d to %d bits: %d of %d", in, out, most, len(shift))
			}
			binary := list(t, 1<<in, 1<<in+1,
				func(a, b, _ uint64) (member, error) { return universal.NewBinary(in, out, a, b) },
				func(r *rand.ChaCha8) (member, error) { return universal.DrawBinary(r, in, out) })
			if !independent(binary, 1<<out, 2) {
				t.Errorf("GF(2^%d) cut to %d bits", in, out)
			}
		}
	}
}

func TestDotAcrossLengths(t *testing.T) {
	const p = 257
	var table [][]uint64
	for i := range uint64(p * p) {
		h := must(universal.NewDot(p, 1, []uint64{i % p, i / p}))
		var row []uint64
		for _, s := range []string{"", "\x00", "\x01", "\x02", "\x80", "\xff"} {
			row = append(row, must(h.Hash([]byte(s))))
		}
		table = append(table, row)
	}
	if fewest, most := collisions(table); fewest != p || most != p {
		t.Errorf("strings collide under %d to %d members", fewest, most)
	}
}

func TestLargeParametersAreTheDefinition(t *testing.T) {
	rng := rand.New(source())
	number := func(x uint64) *big.Int { return new(big.Int).SetUint64(x) }
	for _, p := range []uint64{universal.Mersenne61, 1<<64 - 59, 1<<32 + 15, 65521} {
		below := func() uint64 { return []uint64{rng.Uint64N(p), p - 1, 1}[rng.IntN(3)] }
		for n := range 200 {
			a, b, x := below(), below(), below()
			want := number(a)
			want.Mul(want, number(x)).Add(want, number(b)).Mod(want, number(p))
			if must(must(universal.NewCarterWegman(p, 1000, max(a, 1), b)).Hash(x)) != want.Uint64()%1000 && a > 0 {
				t.Fatalf("%d·%d + %d mod %d", a, x, b, p)
			}

			w := (number(p).BitLen() - 1) / 8
			s := make([]byte, n%40)
			sum := new(big.Int)
			source().Read(s)
			var vector []uint64
			for digit := range slices.Chunk(append(slices.Clone(s), 1), w) {
				slices.Reverse(digit)
				vector = append(vector, below())
				sum.Add(sum, new(big.Int).Mul(new(big.Int).SetBytes(digit), number(vector[len(vector)-1])))
			}
			if must(must(universal.NewDot(p, len(s), vector)).Hash(s)) != sum.Mod(sum, number(p)).Uint64() {
				t.Fatalf("the dot product of %d bytes mod %d", len(s), p)
			}
		}
	}
	for k := 1; k <= 64; k++ {
		f, a, x := must(field.New(k)), rng.Uint64()>>(64-k), rng.Uint64()>>(64-k)
		element := func(word uint64) field.Element {
			return must(f.Element(must(gf2.VectorFromWords([]uint64{word}, k))))
		}
		if !element(must(must(universal.NewBinary(k, k, a, 0)).Hash(x))).Equal(element(a).Mul(element(x))) {
			t.Errorf("GF(2^%d)", k)
		}
	}
}

func samples() []encoding.BinaryMarshaler {
	r, p := source(), uint64(universal.Mersenne61)
	return []encoding.BinaryMarshaler{
		must(universal.DrawCarterWegman(r, p, 1000)),
		must(universal.DrawLinear(r, p)),
		must(universal.DrawAffine(r, p)),
		must(universal.DrawDot(r, p, 64)),
		must(universal.DrawMultiplyShift(r, 64, 20)),
		must(universal.DrawBinary(r, 64, 20)),
		must(universal.DrawPolynomial(r, p, 5)),
	}
}

func TestSaveAndRestore(t *testing.T) {
	all := samples()
	for i, h := range all {
		saved, fresh := must(h.MarshalBinary()), reflect.New(reflect.TypeOf(h))
		restore := fresh.Interface().(encoding.BinaryUnmarshaler).UnmarshalBinary
		zero, ok := fresh.Interface().(member)
		if ok && (errorOf(zero.Hash(0)) == nil || errorOf(zero.MarshalBinary()) == nil) {
			t.Errorf("the zero %T passes for a member", h)
		}
		if err := restore(saved); err != nil || !reflect.DeepEqual(fresh.Elem().Interface(), h) {
			t.Errorf("%T changed: %v", h, err)
		}
		for n := range saved {
			damaged := slices.Clone(saved)
			damaged[n] ^= 1
			if restore(saved[:n]) == nil || restore(damaged) == nil {
				t.Errorf("%T: damage at byte %d passes", h, n)
			}
		}
		if restore(must(all[(i+1)%len(all)].MarshalBinary())) == nil {
			t.Errorf("%T restores another family", h)
		}
		if m, ok := h.(member); ok && testing.AllocsPerRun(5, func() { m.Hash(5) }) > 0 {
			t.Errorf("%T allocates", h)
		}
	}
}

func TestRefusals(t *testing.T) {
	r := source()
	for i, err := range []error{
		errorOf(universal.DrawAffine(r, 0)),
		errorOf(universal.DrawLinear(r, 1)),
		errorOf(universal.DrawCarterWegman(r, 561, 2)),
		errorOf(universal.DrawAffine(r, 3825123056546413051)), // passes Miller–Rabin for the first nine primes
		errorOf(universal.DrawCarterWegman(r, 7, 0)),
		errorOf(universal.DrawCarterWegman(r, 7, 8)),
		errorOf(universal.DrawDot(r, 251, 1)),
		errorOf(universal.DrawDot(r, 257, -1)),
		errorOf(universal.DrawPolynomial(r, 7, 0)),
		errorOf(universal.DrawBinary(r, 65, 1)),
		errorOf(universal.DrawMultiplyShift(r, 8, 9)),
		errorOf(universal.DrawMultiplyShift(r, -1, -1)),
	} {
		if !errors.Is(err, universal.ErrParameter) {
			t.Errorf("case %d: %v", i, err)
		}
	}
	if errorOf(must(universal.DrawDot(r, 257, 2)).Hash([]byte("abc"))) != universal.ErrDomain ||
		errorOf(universal.DrawAffine(bytes.NewReader(bytes.Repeat([]byte{0xff}, 1e4)), 5)) == nil {
		t.Error("a long string or a stuck reader passes")
	}
}

func BenchmarkHash(b *testing.B) {
	all, seed, text := samples(), maphash.MakeSeed(), make([]byte, 64)
	for _, h := range append(all, must(universal.DrawCarterWegman(source(), 1<<64-59, 1000))) {
		b.Run(reflect.TypeOf(h).Name(), func(b *testing.B) {
			if dot, ok := h.(universal.Dot); ok {
				for b.Loop() {
					dot.Hash(text)
				}
				return
			}
			for x, m := uint64(0), h.(member); b.Loop(); x++ {
				m.Hash(x)
			}
		})
	}
	b.Run("maphash of a word", func(b *testing.B) {
		for x := uint64(0); b.Loop(); x++ {
			maphash.Comparable(seed, x)
		}
	})
	b.Run("maphash of 64 bytes", func(b *testing.B) {
		for b.Loop() {
			maphash.Bytes(seed, text)
		}
	})
}

func ExampleCarterWegman() {
	h, err := universal.NewCarterWegman(101, 10, 7, 3) // in real use, DrawCarterWegman(rand.Reader, …)
	if err != nil {
		panic(err)
	}
	fmt.Println(h.Hash(20))
	fmt.Println(h.Hash(101))
	// Output:
	// 2 <nil>
	// 0 universal: the input is outside the family's domain
}
