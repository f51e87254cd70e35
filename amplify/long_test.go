package amplify_test

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"errors"
	"io"
	mathrand "math/rand/v2"
	"sync/atomic"
	"testing"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/system/keystream"
	"github.com/privamp/privamp/internal/system/memory"
)

// asSystem makes some bytes the system's generator until the test ends.
func asSystem(t *testing.T, source []byte) {
	system := rand.Reader
	rand.Reader = bytes.NewReader(source)
	t.Cleanup(func() { rand.Reader = system })
}

func TestALongSeedComesFromASecretKey(t *testing.T) {
	const n = 1<<20 + 1
	source := random(generator(1), 2*n)
	draw := func(opts ...amplify.Option) ([]byte, error) { return amplify.ModifiedToeplitz.DrawSeed(n, 8, opts...) }
	if !bytes.Equal(must(draw(amplify.WithSeedSource(bytes.NewReader(source)))), source[:n/8]) {
		t.Error("the caller's source is not taken as it is")
	}
	if !keystream.IsAvailable {
		t.Skip("there are no AES instructions")
	}

	asSystem(t, source)
	for key := range 2 { // each seed has its own
		want := make([]byte, n/8)
		cipher.NewCTR(must(aes.NewCipher(source[32*key:][:32])), make([]byte, 16)).XORKeyStream(want, want)
		if !bytes.Equal(must(draw()), want) {
			t.Errorf("seed %d is not the key's stream", key)
		}
	}

	asSystem(t, source)
	_, seed, err := must(amplify.NewPlan(n, amplify.Leak(200))).Extract(t.Context(), random(generator(2), n))
	file := must(must(seed, err).MarshalBinary())
	if !bytes.Contains(file, source[:16]) || bytes.Contains(file, source[32:48]) || bytes.Contains(file, source[48:64]) {
		t.Error("the seed file lacks the confirmation's point, or has the cipher's key")
	}

	asSystem(t, make([]byte, n))
	if _, err := draw(); !errors.Is(err, amplify.ErrInvalid) {
		t.Errorf("a generator that is stuck gives %v", err)
	}
}

// A wary file fails if it is read while it is written, and after so many reads.
type wary struct {
	file               memory.Slice
	readers, readsLeft atomic.Int32
}

var errWary = errors.New("the file has failed")

func (w *wary) Write(b []byte) (int, error) {
	if w.readers.Load() > 0 {
		return 0, errors.New("the file is written while it is read")
	}
	return w.file.Write(b)
}

func (w *wary) ReadAt(b []byte, at int64) (int, error) {
	w.readers.Add(1)
	defer w.readers.Add(-1)
	if w.readsLeft.Add(-1) == -1 {
		return 0, errWary
	}
	return w.file.ReadAt(b, at)
}

// The checksum may fall behind the file, and is then fed by reading that back.
func TestTheChecksumOfALongFile(t *testing.T) {
	source := generator(3)
	rng := mathrand.New(source)
	for round := range 8 {
		n := 1<<22 + rng.IntN(1<<24)
		var opts []amplify.PlanOption
		if round%4 == 0 {
			opts = append(opts, amplify.ErrorRate(0.0001))
		}
		plan, key := must(amplify.NewPlan(n, amplify.Leak(200), opts...)), random(source, n)
		extract := func(reads int32) (*wary, error) {
			file := new(wary)
			file.readsLeft.Store(reads)
			_, err := plan.ExtractTo(t.Context(), io.Discard, file, bytes.NewReader(key), amplify.WithThreads(1+round%3))
			return file, err
		}

		const plenty = 1 << 30
		w := must(extract(plenty))
		body, stated := w.file[:len(w.file)-32], w.file[len(w.file)-32:]
		if blake2b.Sum256(body) != [32]byte(stated) {
			t.Errorf("%d bits: the checksum is wrong", n)
		}
		must(amplify.ReadSeed(t.Context(), new(memory.Slice), bytes.NewReader(w.file), amplify.WithThreads(2)))
		if _, err := extract(rng.Int32N(4)); !errors.Is(err, errWary) {
			t.Errorf("%d bits: a failure to read back gives %v", n, err)
		}
	}
}

// A long key is scanned in parts, by several threads.
func TestTheTagOfALongKey(t *testing.T) {
	source := generator(4)
	for i, n := range []int{1 << 24, 1<<24 + 1, 1<<25 - 3, 1<<25 + 128, 5<<23 + 777} {
		key := random(source, n)
		key[len(key)-1] &= 0xff << (-n & 7)
		c := amplify.Confirmation{Bits: 128, U: [16]byte(random(source, 128)), V: [16]byte(random(source, 128))}
		hash := field.NewPolyHash(field.GF128FromBytes(c.U))
		hash.Write(key)
		hash.WriteLength(uint64(n))
		c.Tag = hash.Sum().Mul(field.GF128FromBytes(c.V)).Bytes()
		if !must(c.Matches(t.Context(), bytes.NewReader(key), n, amplify.WithThreads(1+i%3))) {
			t.Errorf("the tag of %d bits is wrong", n)
		}
	}
}
