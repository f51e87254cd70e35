package syndrome

import (
	"bytes"
	"context"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/system/work"
)

// kinds has a shape for each combination of codes. Each corrects 20 errors, and ends in the middle of a byte.
var kinds = map[string]Shape{
	"BCH":          {KeyBits: 2003, Rate: percent, Mends: 20},
	"LDPC":         {KeyBits: 2003, Rate: percent, Rows: 24},
	"LDPC and BCH": {KeyBits: 2003, Rate: percent, Rows: 20, Mends: 4},
	"whole":        {KeyBits: 2003, Rate: percent, Rows: 64},
}

func eachKind(t *testing.T, test func(t *testing.T, c *Code, rng *rand.Rand)) {
	for name, s := range kinds {
		for _, tier := range kernel.Available() {
			t.Run(name+"/"+tier.String(), func(t *testing.T) { test(t, New(tier, s, 7), rand.New(rand.NewPCG(1, 2))) })
		}
	}
}

// newKey returns a key whose last byte is random past its end too.
func newKey(rng *rand.Rand, s Shape) []byte { return randomBytes(rng, (s.KeyBits+7)/8) }

// newErrors returns a string with so many ones, among them those at the given places.
func newErrors(rng *rand.Rand, s Shape, count int, places ...int) []byte {
	b := make([]byte, (s.KeyBits+7)/8)
	for count > 0 {
		at := rng.IntN(s.KeyBits)
		if len(places) > 0 {
			at, places = places[0], places[1:]
		}
		if !bitOf(b, at) {
			b[at/8] |= 0x80 >> (at % 8)
			count--
		}
	}
	return b
}

func xor(a, b []byte) []byte {
	sum := make([]byte, len(a))
	subtle.XORBytes(sum, a, b)
	return sum
}

func write(t *testing.T, c *Code, key []byte, threads int) []byte {
	t.Helper()
	var syndrome bytes.Buffer
	job := work.New(t.Context(), nil)
	if err := c.Write(&job, &syndrome, bytes.NewReader(key), threads); err != nil {
		t.Fatal(err)
	}
	return syndrome.Bytes()
}

func findErrors(t *testing.T, c *Code, key, syndrome []byte, threads int) ([]byte, int, error) {
	var found bytes.Buffer
	job := work.New(t.Context(), nil)
	count, err := c.FindErrors(&job, &found, bytes.NewReader(key), bytes.NewReader(syndrome), threads)
	return found.Bytes(), count, err
}

func checkFound(t *testing.T, c *Code, key, syndrome, want []byte, threads int) {
	t.Helper()
	got, count, err := findErrors(t, c, xor(key, want), syndrome, threads)
	if err != nil || count != weight(want) || !bytes.Equal(got, want) {
		t.Errorf("%d threads find %d of %d errors, or other ones: %v", threads, count, weight(want), err)
	}
}

// documentedSyndrome follows docs/reference/formats.md for a key of one group. The two codes have tests of their own.
func documentedSyndrome(s Shape, random ldpc.Random, key []byte) (syndrome []byte) {
	sources := documentedOrder(s.columns(), s.frames(), &random)
	for _, frame := range sources {
		columns := pack(frame, func(bit int) bool { return bit < s.KeyBits && bitOf(key, bit) })
		words := slices.Clone(columns[:s.Rows])
		if 0 < s.Rows && s.Rows < len(columns) {
			same := random
			clear(words)
			ldpc.New(len(columns), s.Rows, &same).AddSyndrome(words, columns)
		}
		syndrome, _ = binary.Append(syndrome, binary.LittleEndian, words)
		if s.Mends > 0 {
			remainder := bch.New(kernel.Generic, len(frame), s.Mends).Remainder(columns)
			whole, _ := binary.Append(nil, binary.LittleEndian, []uint64(remainder))
			syndrome = append(syndrome, whole[:(bch.RemainderBits(len(frame), s.Mends)+7)/8]...)
		}
	}
	return syndrome
}

func TestSyndromeFollowsTheFormat(t *testing.T) {
	eachKind(t, func(t *testing.T, c *Code, rng *rand.Rand) {
		key := newKey(rng, c.Shape)
		got := write(t, c, key, 1)
		if !bytes.Equal(got, documentedSyndrome(c.Shape, 7, key)) || 8*len(got) != c.Bits() {
			t.Errorf("got %x, and Bits is %d", got, c.Bits())
		}
	})
}

func TestSyndromesAdd(t *testing.T) {
	eachKind(t, func(t *testing.T, c *Code, rng *rand.Rand) {
		x, y := newKey(rng, c.Shape), newKey(rng, c.Shape)
		if !bytes.Equal(xor(write(t, c, x, 1), write(t, c, y, 1)), write(t, c, xor(x, y), 1)) {
			t.Error("the sum of the syndromes is not the syndrome of the sum")
		}
	})
}

func TestErrorsAtTheEndsAreFound(t *testing.T) {
	eachKind(t, func(t *testing.T, c *Code, rng *rand.Rand) {
		key := newKey(rng, c.Shape)
		syndrome := write(t, c, key, 1)
		for _, count := range []int{0, 1, 2, 20} {
			checkFound(t, c, key, syndrome, newErrors(rng, c.Shape, count, c.KeyBits-1, 0), 1)
		}
	})
}

func TestMendCorrectsUpToItsLimit(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	c := New(kernel.Default(), Shape{KeyBits: 2003, Rate: percent, Rows: 20, Mends: 2}, 7)
	want := make([]uint32, c.columns())
	for i := range want {
		want[i] = rng.Uint32()
	}
	s := c.SyndromeOf(want)
	for mistakes := range c.Mends + 3 {
		for range 100 { // enough for the BCH code to offer a wrong answer, which the rows must reject
			guess := slices.Clone(want)
			for _, at := range rng.Perm(c.frameBits())[:mistakes] {
				guess[at/32] ^= 1 << (at % 32)
			}
			isMended := c.mend(guess, s)
			if isMended != (mistakes <= c.Mends) || isMended && !slices.Equal(guess, want) {
				t.Fatalf("with %d mistakes, mend gives %v", mistakes, isMended)
			}
		}
	}
}

// Near its limit, the LDPC code leaves a few mistakes in some frames. The same seed gives both shapes the same one.
func TestTheBCHCodeSavesFrames(t *testing.T) {
	corrected := func(mends int) (frames int) {
		rng := rand.New(rand.NewPCG(3, 4))
		c := New(kernel.Default(), Shape{KeyBits: 1024, Rate: 2 * percent, Rows: 8, Mends: mends}, 7)
		for count := range 60 {
			want := newErrors(rng, c.Shape, 20+count/4)
			got, _, _ := findErrors(t, c, want, make([]byte, c.Bits()/8), 1)
			if bytes.Equal(got, want) {
				frames++
			}
		}
		return frames
	}
	if with, without := corrected(16), corrected(0); with <= without {
		t.Errorf("%d frames are corrected with the BCH code, and %d without", with, without)
	}
}

// The errors come at a rate that the rows could not correct in a whole frame.
func TestTheDecoderKnowsThePadding(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	c := New(kernel.Default(), Shape{KeyBits: 4096, Rate: 10 * percent, Rows: 32}, 7)
	want, found := make([]uint32, c.columns()), make([]uint32, c.columns())
	for i := range want {
		found[i] = rng.Uint32() | rng.Uint32() // three quarters of the bits are padding
		want[i] = rng.Uint32() & rng.Uint32() & rng.Uint32() &^ found[i]
	}
	if !c.decode(c.newDecoders(1)[0], found, c.SyndromeOf(want), c.rate()) || !slices.Equal(found, want) {
		t.Error("the errors are not found")
	}
}

// The true errors still fit the undamaged part, so this shows that both parts are compared.
func TestADamagedSyndromeIsRejected(t *testing.T) {
	rng, c := rand.New(rand.NewPCG(5, 6)), New(kernel.Default(), kinds["LDPC and BCH"], 7)
	key := newKey(rng, c.Shape)
	other := xor(key, newErrors(rng, c.Shape, 10))
	for _, at := range []int{0, 4*c.Rows - 1, 4 * c.Rows, c.frameBytes() - 1} {
		syndrome := write(t, c, key, 1)
		syndrome[at] ^= 1
		if _, _, err := findErrors(t, c, other, syndrome, 1); !errors.Is(err, ErrTooMany) {
			t.Errorf("byte %d: got %v", at, err)
		}
	}
}

func TestThreadsShareAGroup(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a key of several frames")
	}
	rng := rand.New(rand.NewPCG(7, 8))
	c := New(kernel.Default(), Shape{KeyBits: 3<<20 + 5, Rate: percent / 10, Rows: 900, Mends: 8}, 7)
	key, differences := newKey(rng, c.Shape), newErrors(rng, c.Shape, 3000, 0, 1, 2, c.KeyBits-1)
	want := documentedSyndrome(c.Shape, 7, key)
	for _, threads := range []int{1, 2, 4} {
		if !bytes.Equal(write(t, c, key, threads), want) {
			t.Errorf("%d threads write another syndrome", threads)
		}
		checkFound(t, c, key, want, differences, threads)
	}
}

// The groups have 8 and 9 frames. Without an LDPC code they are quick in every tier.
func TestErrorsBetweenGroupsAreFound(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a key of two groups")
	}
	rng := rand.New(rand.NewPCG(9, 10))
	c := New(kernel.Default(), Shape{KeyBits: 17<<20 + 3, Rate: MinRate, Mends: 8}, 7)
	key, boundary := newKey(rng, c.Shape), 8*c.frameBits()
	differences := newErrors(rng, c.Shape, 20, 0, boundary-1, boundary, c.KeyBits-1)
	checkFound(t, c, key, write(t, c, key, 2), differences, 2)
}

func TestFailuresOfInputAndOutputAreReturned(t *testing.T) {
	c := New(kernel.Default(), kinds["LDPC and BCH"], 7)
	key, syndrome := make([]byte, (c.KeyBits+7)/8), make([]byte, c.Bits()/8)
	reader, closed := io.Pipe()
	reader.Close()
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, test := range []struct {
		name string
		ctx  context.Context
		dst  io.Writer
		key  []byte
		want error
	}{
		{"a short key", t.Context(), io.Discard, key[1:], io.ErrUnexpectedEOF},
		{"a closed output", t.Context(), closed, key, io.ErrClosedPipe},
		{"a canceled job", canceled, io.Discard, key, context.Canceled},
	} {
		job := work.New(test.ctx, nil)
		if err := c.Write(&job, test.dst, bytes.NewReader(test.key), 1); !errors.Is(err, test.want) {
			t.Errorf("%s: Write gives %v", test.name, err)
		}
		job = work.New(test.ctx, nil)
		_, err := c.FindErrors(&job, test.dst, bytes.NewReader(test.key), bytes.NewReader(syndrome), 1)
		if !errors.Is(err, test.want) {
			t.Errorf("%s: FindErrors gives %v", test.name, err)
		}
	}
	if _, _, err := findErrors(t, c, key, syndrome[1:], 1); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a short syndrome: FindErrors gives %v", err)
	}
}

func TestDecodersFitTheirMemory(t *testing.T) {
	s := Choose(4<<20, 2*percent)
	shared, each := s.Bytes()
	for _, c := range []struct {
		threads  int
		maxBytes int64
		want     int
	}{{8, shared + each - 1, 0}, {8, shared + each, 1}, {8, shared + 3*each - 1, 2}, {8, 1 << 40, 4}, {3, 1 << 40, 3}} {
		if got, needed := s.Decoders(c.threads, c.maxBytes); got != c.want || needed != shared+each {
			t.Errorf("%+v: got %d decoders, and one needs %d bytes", c, got, needed)
		}
	}
}
