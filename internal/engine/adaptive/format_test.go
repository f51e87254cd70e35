package adaptive

import (
	"bytes"
	"crypto/sha256"
	"crypto/sha3"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/engine/syndrome"
	"github.com/privamp/privamp/internal/system/work"
)

type edge struct{ column, shift, number int }

// rowsOf reads a code's edges from the syndromes of single bits.
func rowsOf(code *ldpc.Code) [][]edge {
	rows := make([][]edge, code.Rows)
	for column := range code.Columns {
		words, unit := make([]uint32, code.Rows), make([]uint32, code.Columns)
		unit[column] = 1
		code.AddSyndrome(words, unit)
		for row, word := range words {
			if word != 0 {
				rows[row] = append(rows[row], edge{column: column, shift: -bits.TrailingZeros32(word) & 31})
			}
		}
	}
	return rows
}

// documentedAnswers follows docs/reference/formats.md for a key of one frame. The parts that it shares with a seed
// file's syndrome have their own tests.
func documentedAnswers(t *testing.T, c Config, key []byte, requests [][]byte) (answers [][]byte) {
	random := ldpc.Random(c.Seed)
	columns := syndrome.NewLayout(c.KeyBits, &random).Gather(new(work.New(t.Context(), nil)), c.Tier, key)
	var rows [][]edge
	var answer []byte
	send := func(row []edge) {
		var word uint32
		for _, e := range row {
			word ^= bits.RotateLeft32(columns[e.column], -e.shift)
		}
		rows = append(rows, row)
		answer = binary.LittleEndian.AppendUint32(answer, word)
	}
	finish := func() {
		answers = append(answers, answer)
		answer = nil
	}

	for i, count := range requests[0] {
		for range count {
			row := make([]edge, 1<<(i+1))
			for j := range row {
				first, end := j*len(columns)/len(row), (j+1)*len(columns)/len(row)
				drawn := random.Below(32 * (end - first))
				row[j] = edge{column: first + drawn/32, shift: drawn % 32}
			}
			send(row)
		}
	}
	finish()

	for _, row := range rowsOf(ldpc.Build(len(columns), int(binary.LittleEndian.Uint16(requests[1])), false, &random)) {
		send(row)
	}
	length, mends := 32*len(columns), int(requests[1][2])
	remainder, _ := binary.Append(nil, binary.LittleEndian, []uint64(bch.New(c.Tier, length, mends).Remainder(columns)))
	answer = append(answer, remainder[:(bch.RemainderBits(length, mends)+7)/8]...)
	finish()

	var list []int
	for i := range rows {
		list = append(list, i)
		other := random.Below(i + 1)
		list[i], list[other] = list[other], list[i]
	}
	for i, row := range list {
		for j := range rows[row] {
			rows[row][j].number = i + j
		}
	}
	pass, k := list, 0
	for _, request := range requests[2:] {
		for range binary.LittleEndian.Uint16(request) {
			if len(pass) == 0 {
				pass = list
				k++
			}
			var halves [2][]edge
			for _, e := range rows[pass[0]] {
				halves[e.number>>k&1] = append(halves[e.number>>k&1], e)
			}
			rows[pass[0]] = halves[0]
			pass = pass[1:]
			list = append(list, len(rows))
			send(halves[1])
		}
		finish()
	}
	return answers
}

func answersTo(t *testing.T, c Config, key []byte, requests [][]byte) (answers [][]byte) {
	t.Helper()
	s := NewSender(c, key)
	for _, request := range requests {
		answer, err := s.Answer(t.Context(), request, math.MaxInt)
		if err != nil {
			t.Fatalf("request %x: %v", request, err)
		}
		answers = append(answers, answer)
	}
	return answers
}

func probe(counts ...byte) []byte { return append(counts, make([]byte, 12-len(counts))...) }

func fixedKey(keyBits int) []byte { return sha3.SumSHAKE128(nil, (keyBits+7)/8) }

func TestAnswersFollowTheFormat(t *testing.T) {
	for keyBits, requests := range map[int][][]byte{
		1000:   {probe(2, 1, 1, 1), {8, 0, 1}, {1, 0}, {17, 0}},
		10_001: {probe(1, 0, 3, 0, 0, 0, 2), {9, 0, 64}, {14, 0}, {1, 0}, {1, 0}, {0, 1}},
		50_000: {probe(0, 7, 0, 0, 0, 0, 0, 0, 0, 1), {44, 1, 5}, {30, 0}, {0, 3}},
	} {
		c, key := Config{KeyBits: keyBits, Seed: uint64(keyBits)}, fixedKey(keyBits)
		if !slices.EqualFunc(answersTo(t, c, key, requests), documentedAnswers(t, c, key, requests), bytes.Equal) {
			t.Errorf("%d bits have other answers", keyBits)
		}
	}
}

// These digests freeze the format.
func TestKnownAnswersInEveryTier(t *testing.T) {
	for _, known := range []struct {
		keyBits  int
		requests [][]byte
		digest   string
	}{
		{1001, [][]byte{probe(0, 1, 0, 1), {10, 0, 4}, {15, 0}}, "d23f1fcb63efbe23ea05f31f6e2c2946"},
		{100_000, [][]byte{
			probe(0, 1, 0, 5, 9, 0, 0, 0, 0, 0, 1), {200, 1, 6}, {40, 0}, {0, 4},
		}, "411444f8286939999ea0c93ef4283b44"},
		{3<<20 + 5, [][]byte{
			probe(1, 2, 3, 4, 5, 6, 7, 0, 0, 0, 1, 2), {0, 9, 9}, splitRequest([]int{300, 0, 5000}),
			splitRequest([]int{0, 7, 1}),
		}, "b152ed8a98a1992a1240ab1926218677"},
	} {
		for i, tier := range kernel.Available() {
			c := Config{Tier: tier, Threads: 1 + i, KeyBits: known.keyBits, Seed: 0x0123456789abcdef}
			sum := sha256.Sum256(slices.Concat(answersTo(t, c, fixedKey(c.KeyBits), known.requests)...))
			if got := fmt.Sprintf("%x", sum[:16]); got != known.digest {
				t.Errorf("%d bits in %v give %s", c.KeyBits, tier, got)
			}
		}
	}
}

func TestAFrameHasTheSameRowsWhateverTheOthersAskFor(t *testing.T) {
	c, key := Config{KeyBits: 2 << 20}, fixedKey(2<<20)
	split := func(more ...int) []byte {
		return answersTo(t, c, key, [][]byte{probe(1), {100, 0, 1}, splitRequest(more)})[2]
	}
	if !bytes.Equal(split(30, 500), slices.Concat(split(30, 0), split(0, 500))) {
		t.Error("they differ")
	}
}

func TestRefusedRequestsChangeNothing(t *testing.T) {
	c, key := Config{KeyBits: 2048}, fixedKey(2048) // of 64 columns
	valid := [][]byte{probe(0, 0, 0, 0, 2), {8, 0, 64}, {53, 0}}
	invalid := [][][]byte{
		{nil, probe(), probe(1)[:11], append(probe(1), 0), probe(1, 0, 0, 0, 2), valid[1], valid[2]},
		{nil, {7, 0, 1}, {62, 0, 1}, {8, 0, 0}, {8, 0, 65}, valid[0], valid[2]},
		{nil, {0, 0}, {54, 0}, {255, 255}, {1}, {1, 0, 0, 0}, valid[0], valid[1]},
	}
	s := NewSender(c, key)
	for i, want := range answersTo(t, c, key, valid) {
		for _, request := range invalid[i] {
			if _, err := s.Answer(t.Context(), request, math.MaxInt); !errors.Is(err, ErrBadRequest) {
				t.Fatalf("%x after %d answers gives %v", request, i, err)
			}
		}
		if _, err := s.Answer(t.Context(), valid[i], len(want)-1); !errors.Is(err, ErrTooLong) {
			t.Fatalf("too little room after %d answers gives %v", i, err)
		}
		if got, err := s.Answer(t.Context(), valid[i], len(want)); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("answer %d has changed: %v", i, err)
		}
	}
}

func TestThereAreAtMost24Answers(t *testing.T) {
	s := NewSender(Config{KeyBits: 10_000}, fixedKey(10_000))
	for i, request := range append([][]byte{probe(1), {8, 0, 1}}, slices.Repeat([][]byte{{1, 0}}, 23)...) {
		if _, err := s.Answer(t.Context(), request, math.MaxInt); errors.Is(err, ErrBadRequest) != (i == 24) {
			t.Errorf("after %d answers: %v", i, err)
		}
	}
}

// FuzzRequests takes a series of them, each after its length.
func FuzzRequests(f *testing.F) {
	f.Add(uint16(0), slices.Concat([]byte{12}, probe(1, 2), []byte{3, 8, 0, 64, 2, 20, 0, 2, 1, 0}))
	f.Add(uint16(9000), slices.Concat([]byte{12}, probe(150), []byte{3, 160, 0, 1, 1, 0, 2, 255, 255}))
	f.Fuzz(func(t *testing.T, extraBits uint16, series []byte) {
		keyBits := MinKeyBits + int(extraBits)
		s, total := NewSender(Config{KeyBits: keyBits}, fixedKey(keyBits)), 0
		for len(series) > 0 {
			request := series[1:min(len(series), 1+int(series[0]))]
			series = series[1+len(request):]
			answer, err := s.Answer(t.Context(), request, math.MaxInt)
			if (err == nil) != (len(answer) > 0) || err == nil && len(request) > MaxRequestBytes(keyBits) {
				t.Fatalf("%x gives %d bytes and %v", request, len(answer), err)
			}
			total += len(answer)
		}
		if 8*total > keyBits+64+bch.MaxErrors*bits.Len(uint(keyBits+64)) {
			t.Errorf("%d bytes were sent for %d bits", total, keyBits)
		}
	})
}
