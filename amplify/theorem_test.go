package amplify_test

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/reference"
)

// A table holds the output for every member of a family, and for every key.
type table [][]byte

func toString(value, n int) []byte {
	return reference.Pack(n, func(i int) byte { return byte(value >> i & 1) })
}

func tabulate(n, m, seedBits int, member func(seed []byte) func(key []byte) []byte) (t table) {
	for seed := range 1 << seedBits {
		if hash := member(toString(seed, seedBits)); hash != nil {
			row := make([]byte, 1<<n)
			for key := range row {
				row[key] = hash(toString(key, n))[0] >> (8 - m)
			}
			t = append(t, row)
		}
	}
	return t
}

// eachTable runs a test on each shape up to maxN whose seeds are few enough to list.
func eachTable(t *testing.T, maxN int, test func(t *testing.T, f amplify.Family, n, m int, all table)) {
	maxSeedBits := 14
	if testing.Short() {
		maxSeedBits = 10
	}
	for _, f := range amplify.Families() {
		for n := 1; n <= maxN; n++ {
			for m := 1; m <= min(n, 6) && must(f.SeedBits(n, m))+max(0, n-6) <= maxSeedBits; m++ {
				h := must(amplify.NewHasher(f, n, m, randomSeed(generator(1), f, n, m)))
				all := tabulate(n, m, must(f.SeedBits(n, m)), func(seed []byte) func([]byte) []byte {
					if h.Reseed(seed) != nil {
						return nil
					}
					return func(key []byte) []byte { return hash(h, key, m) }
				})
				t.Run(fmt.Sprint(f, "/", n, "-", m), func(t *testing.T) { test(t, f, n, m, all) })
			}
		}
	}
}

// worstPair returns the most seeds under which two keys collide, and whether each pair of keys gives
// each pair of outputs equally often.
func (t table) worstPair(m int) (collisions int, independent bool) {
	independent = true
	counts := make([]int, 1<<(2*m))
	for x := range t[0] {
		for y := range x {
			clear(counts)
			equal := 0
			for _, row := range t {
				counts[int(row[x])<<m|int(row[y])]++
				if row[x] == row[y] {
					equal++
				}
			}
			collisions = max(collisions, equal)
			for _, count := range counts {
				independent = independent && count<<(2*m) == len(t)
			}
		}
	}
	return collisions, independent
}

func TestUniversality(t *testing.T) {
	eachTable(t, 6, func(t *testing.T, f amplify.Family, n, m int, all table) {
		collisions, independent := all.worstPair(m)
		tight := f != amplify.Prime && (f != amplify.ModifiedToeplitz || m < n)
		if collisions<<m > len(all) || tight && collisions<<m != len(all) {
			t.Errorf("two keys collide under %d of %d seeds", collisions, len(all))
		}
		if independent != (f == amplify.Affine || f == amplify.Field) {
			t.Errorf("pairwise independent: %v", independent)
		}
		if f != amplify.Prime {
			return
		}
		// The seeds with b = P come last. Without them, this is Carter and Wegman's family.
		q := must(f.SeedBits(n, m)) / 2
		p := 1<<q - 1
		if collisions, _ := all[:(p-1)*p].worstPair(m); len(all) != (p-1)*(p+1) || collisions != (p-1)*(1<<(q-m)-1) {
			t.Errorf("%d seeds are accepted for P = %d, and %d of those that are drawn collide",
				len(all), p, collisions)
		}
	})
}

func TestCirculantOfSevenIsNotUniversal(t *testing.T) {
	const n, m, p = 6, 6, 7
	all := tabulate(n, m, p, func(seed []byte) func([]byte) []byte {
		return func(key []byte) []byte { return reference.Pack(m, reference.Circulant(n, p, key, seed)) }
	})
	if collisions, _ := all.worstPair(m); collisions<<m != 8*len(all) {
		t.Errorf("two keys collide under %d of %d seeds, want eight times the bound", collisions, len(all))
	}
	if bits := must(amplify.Circulant.SeedBits(n, m)); bits != 11 {
		t.Errorf("the family uses p = %d", bits)
	}
}

// distance returns the exact distance of the output from uniform, given the seed and the leak.
func (t table) distance(m, leakBits int, leak func(key uint) uint) float64 {
	sum := 0
	for _, row := range t {
		keys, joint := make([]int, 1<<leakBits), make([]int, 1<<(leakBits+m))
		for key, out := range row {
			keys[leak(uint(key))]++
			joint[leak(uint(key))<<m|uint(out)]++
		}
		for i, count := range joint {
			sum += max(0, count<<m-keys[i>>m])
		}
	}
	return float64(sum) / float64(len(t)*len(t[0])<<m)
}

func TestAccountingNeverPromisesTooMuch(t *testing.T) {
	randomTable := rand.New(generator(1)).Perm(1 << 9)
	parity := func(x uint) uint { return uint(bits.OnesCount(x) & 1) }
	closest := 0.0
	eachTable(t, 9, func(t *testing.T, f amplify.Family, n, m int, all table) {
		for name, leak := range map[string]struct {
			bits int
			of   func(key uint) uint
		}{
			"nothing":        {0, func(uint) uint { return 0 }},
			"a prefix":       {2, func(x uint) uint { return x & 3 }},
			"a suffix":       {1, func(x uint) uint { return x >> (n - 1) }},
			"scattered bits": {2, func(x uint) uint { return x>>1&1 | x>>3&2 }},
			"parities":       {2, func(x uint) uint { return parity(x) | parity(x&0x155)<<1 }},
			"the weight":     {bits.Len(uint(n)), func(x uint) uint { return uint(bits.OnesCount(x)) }},
			"a random table": {2, func(x uint) uint { return uint(randomTable[x] & 3) }},
		} {
			plan, err := amplify.NewPlan(n, amplify.Leak(leak.bits),
				amplify.UseFamily(f), amplify.ConfirmBits(0), amplify.Epsilon(0.49), amplify.OutBits(m))
			if err != nil {
				continue // nothing is promised
			}
			exact, promised := all.distance(m, leak.bits, leak.of), math.Exp2(plan.Budget().Log2Epsilon)
			closest = max(closest, exact/promised)
			if exact > promised {
				t.Errorf("leaking %s gives a distance of %v, and %v is promised", name, exact, promised)
			}
		}
	})
	if closest < 0.5 {
		t.Errorf("no case comes nearer than %v of its bound, so the test proves little", closest)
	}
}

// Long rows are taken in strips, and on several threads.
func TestWideMatrix(t *testing.T) {
	const n, m = 600_003, 29
	rng := generator(1)
	key, seed := random(rng, n), randomSeed(rng, amplify.Affine, n, m)
	want := reference.Hash("affine", n, m, key, seed)
	var streamed bytes.Buffer
	err := amplify.Affine.HashTo(t.Context(), &streamed, bytes.NewReader(key), bytes.NewReader(seed), n, m,
		amplify.WithThreads(3))
	hasher := must(amplify.NewHasher(amplify.Affine, n, m, seed))
	if err != nil || !bytes.Equal(streamed.Bytes(), want) || !bytes.Equal(hash(hasher, key, m), want) {
		t.Errorf("wrong output, %v", err)
	}
}

func TestRefusedSeedLeavesTheOldOne(t *testing.T) {
	h := must(amplify.NewHasher(amplify.Prime, 4, 4, []byte{0b00001_000, 0})) // the identity
	wantError(t, h.Reseed([]byte{0b11111_010, 0}), amplify.ErrInvalid, "out of range")
	if got := hash(h, []byte{0xb0}, 4); got[0] != 0xb0 {
		t.Errorf("got %x", got)
	}
}

func TestPrimeSeedsAreDrawnInRange(t *testing.T) {
	rng, seen := generator(1), map[byte]bool{}
	for range 2000 {
		seed := must(amplify.Prime.DrawSeed(2, 1, amplify.WithSeedSource(rng)))[0]
		if a, b := seed>>5, seed>>2&7; a == 0 || a == 7 || b == 7 {
			t.Fatalf("drew a = %d and b = %d for P = 7", a, b)
		}
		seen[seed] = true
	}
	if len(seen) != 6*7 {
		t.Errorf("drew %d different seeds", len(seen))
	}
}
