package adaptive

import (
	"bytes"
	"context"
	"crypto/subtle"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
)

// A block is the errors in one, and what it took to find them.
type block struct {
	Config
	hint       Hint
	errors     []byte
	count      int
	requests   [][]byte
	answerBits int
}

func newBlock(keyBits int, seed uint64, isWrong func(bit int) bool) *block {
	b := &block{Config: Config{Tier: kernel.Default(), Threads: 2, KeyBits: keyBits, Seed: seed}}
	b.errors = make([]byte, (keyBits+7)/8)
	for bit := range keyBits {
		if isWrong(bit) {
			b.errors[bit/8] |= 0x80 >> (bit % 8)
			b.count++
		}
	}
	return b
}

func atRate(rate float64, seed uint64) func(int) bool {
	rng := rand.New(rand.NewPCG(seed, 1))
	return func(int) bool { return rng.Float64() < rate }
}

// correct runs both ends on the sender's key, and checks the errors unless the receiver gives up.
func (b *block) correct(t *testing.T, key []byte) (*Sender, *Receiver, error) {
	t.Helper()
	other := make([]byte, len(key))
	subtle.XORBytes(other, key, b.errors)
	s, r := NewSender(b.Config, key), NewReceiver(b.Config, other, b.hint)
	b.requests, b.answerBits = nil, 0
	for request, size := r.Request(); request != nil; request, size = r.Request() {
		answer, err := s.Answer(t.Context(), request, size)
		if err != nil || len(answer) != size || len(request) > MaxRequestBytes(b.KeyBits) {
			t.Fatalf("%x gives %d bytes for %d, and %v", request, len(answer), size, err)
		}
		b.requests = append(b.requests, request)
		b.answerBits += 8 * size
		if err := r.Take(t.Context(), answer); err != nil {
			return s, r, err
		}
	}
	if found, count := r.Errors(); !bytes.Equal(found, b.errors) || count != b.count {
		t.Errorf("%d bits: found other errors, %d for %d", b.KeyBits, count, b.count)
	}
	return s, r, nil
}

func (b *block) mustCorrect(t *testing.T) (*Sender, *Receiver) {
	t.Helper()
	s, r, err := b.correct(t, fixedKey(b.KeyBits))
	if err != nil {
		t.Fatalf("%d errors in %d bits, with the hint %v: %v", b.count, b.KeyBits, b.hint, err)
	}
	return s, r
}

func (b *block) efficiency() float64 {
	n, q := float64(b.KeyBits), float64(b.count)/float64(b.KeyBits)
	return float64(b.answerBits) / (-n * (q*math.Log2(q) + (1-q)*math.Log2(1-q)))
}

func TestAnyRateIsCorrectedWithAnyHint(t *testing.T) {
	hints := []Hint{{}, {20, 1000, false}, {0, 1e6, false}, {9, 9, false}, {200, 10_000, true}, {-1, 5, false}}
	for _, keyBits := range []int{MinKeyBits, 1025, 10_003} {
		for i, rate := range []float64{0, 0.001, 0.01, 0.04, 0.11} {
			for j, hint := range hints {
				seed := uint64(10*i + j)
				b := newBlock(keyBits, seed, atRate(rate, seed))
				b.hint = hint
				b.mustCorrect(t)
			}
		}
	}
}

func TestBurstsAndPeriodsAreCorrected(t *testing.T) {
	for name, isWrong := range map[string]func(int) bool{
		"one burst":  func(bit int) bool { return 5000 <= bit && bit < 7000 },
		"the end":    func(bit int) bool { return bit >= 64_000 },
		"bursts":     func(bit int) bool { return bit%1000 < 40 },
		"period 32":  func(bit int) bool { return bit%32 == 0 },
		"a lane's":   func(bit int) bool { return bit%2048 < 50 },
		"period 100": func(bit int) bool { return bit%100 == 0 },
	} {
		b := newBlock(1<<16, 1, isWrong)
		if b.mustCorrect(t); b.efficiency() > 1.4 {
			t.Errorf("%s: f = %.3f", name, b.efficiency())
		}
	}
}

func TestLengthAndAnswersAreFew(t *testing.T) {
	const runs = 20
	var f, answers float64
	for seed := range uint64(runs) {
		rate := 0.01 + 0.05*float64(seed)/runs
		b := newBlock(1e5, seed, atRate(rate, seed))
		b.hint = Hint{Errors: int(1e5 * rate * math.Exp2(float64(seed%3)-1)), Bits: 1e5, IsEarlier: true}
		b.mustCorrect(t)
		f += b.efficiency() / runs
		answers += float64(len(b.requests)) / runs
	}
	if f > 1.2 || answers > 3.5 {
		t.Errorf("f = %.3f, in %.2f answers", f, answers)
	}
}

func TestGroupsGetRowsForTheirOwnRates(t *testing.T) {
	if testing.Short() || kernel.Default() == kernel.Generic {
		t.Skip("decodes 18 frames")
	}
	const keyBits = 18<<20 + 3
	low, high := atRate(0.01, 1), atRate(0.03, 2)
	b := newBlock(keyBits, 1, func(bit int) bool {
		if bit < keyBits/2 {
			return low(bit)
		}
		return high(bit)
	})
	if b.mustCorrect(t); b.efficiency() > 1.15 || len(b.requests) > 6 {
		t.Errorf("f = %.3f, in %d answers", b.efficiency(), len(b.requests))
	}
}

func TestTooManyErrorsAreSoonGivenUp(t *testing.T) {
	for seed, rate := range []float64{0.17, 0.25, 0.5, 0.8} {
		b := newBlock(1e5, uint64(seed), atRate(rate, 1))
		if _, _, err := b.correct(t, fixedKey(1e5)); !errors.Is(err, ErrTooMany) || len(b.requests) > 3 {
			t.Errorf("a rate of %g gives %v after %d answers", rate, err, len(b.requests))
		}
	}
}

// Even degrees do not see that every bit is wrong, so the checks show a low rate at which nothing decodes.
func TestErrorsThatLookFewAreGivenUp(t *testing.T) {
	b := newBlock(1<<14, 1, atRate(0.99, 1))
	if _, _, err := b.correct(t, fixedKey(1<<14)); !errors.Is(err, ErrTooMany) {
		t.Errorf("got %v", err)
	}
}

func TestRequestsDependOnlyOnTheErrors(t *testing.T) {
	b := newBlock(20_000, 1, atRate(0.03, 1))
	b.mustCorrect(t)
	want := b.requests
	for _, b.Tier = range kernel.Available() {
		_, _, err := b.correct(t, bytes.Repeat([]byte{byte(b.Tier)}, len(b.errors)))
		if err != nil || !slices.EqualFunc(b.requests, want, bytes.Equal) {
			t.Errorf("in %v: %x for %x, and %v", b.Tier, b.requests, want, err)
		}
	}
}

func TestTheEstimateIsAsCloseAsItSays(t *testing.T) {
	const runs, rate = 200, 0.03
	isWrong := atRate(rate, 1)
	var squares float64
	for range runs {
		var e evidence
		for row := range 12 {
			var word uint32
			for bit := range ldpc.Lanes * probeDegree(row%6) {
				if isWrong(bit) {
					word ^= 1 << (bit % ldpc.Lanes)
				}
			}
			e.addWord(probeDegree(row%6), word)
		}
		got := e.estimate()
		squares += math.Pow(math.Log(got.rate/rate)/got.deviation, 2) / runs
	}
	if squares < 0.7 || squares > 1.4 {
		t.Errorf("the mean square is %.2f variances", squares)
	}
}

func TestAnErrorEndsTheExchange(t *testing.T) {
	c, key := Config{KeyBits: 2000}, fixedKey(2000)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for extra, ctx := range []context.Context{cancelled, t.Context()} {
		r := NewReceiver(c, key, Hint{})
		_, size := r.Request()
		if r.Take(ctx, make([]byte, size+extra)) == nil || r.Take(t.Context(), make([]byte, size)) == nil {
			t.Errorf("with %d bytes too many and %v, it goes on", extra, ctx.Err())
		}
	}
	s := NewSender(c, key)
	if _, err := s.Answer(cancelled, probe(1), 4); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := s.Answer(t.Context(), codeRequest(8, 1), 100); !errors.Is(err, ErrBadRequest) {
		t.Errorf("then got %v", err)
	}
}

func TestClearLeavesNoSecret(t *testing.T) {
	b := newBlock(5000, 1, atRate(0.03, 1))
	s, r := b.mustCorrect(t)
	found, _ := r.Errors()
	s.Clear()
	r.Clear()
	believed := make([]uint32, r.own.Columns)
	r.decoders[0].Errors(believed)
	folded := r.frames[0].folded
	words := slices.Concat(s.parities.columns, r.own.columns, folded.Rows, believed)
	if slices.Max(words) != 0 || slices.Max(folded.Remainder) != 0 || slices.Max(found) != 0 {
		t.Error("something is left")
	}
	if _, err := s.Answer(t.Context(), []byte{1, 0}, 4); err == nil {
		t.Error("the sender still answers")
	}
}
