package vectors

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"sort"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
)

// ErrOutputLength reports a request that does not determine the length of the output.
var ErrOutputLength = diag.ErrOutputLength

// Generate returns a response with the given number of random cases. [amplify.WithSeedSource] supplies
// the keys as well as the seeds.
func Generate(
	ctx context.Context, family amplify.Family, keyBits, outBits, cases int, opts ...amplify.Option,
) (*File, error) {
	return GenerateFor(ctx, family, keyBits, outBits, cases, opts...)
}

// GenerateFor is [Generate] for a family or for a function of package extractor.
func GenerateFor(
	ctx context.Context, function extractor.Function, keyBits, outBits, cases int, opts ...amplify.Option,
) (*File, error) {
	seedBits, err := function.SeedBits(keyBits, outBits)
	if err != nil {
		return nil, err
	}
	caseBytes := int64(bitstring.Bytes(seedBits)) + 2*int64(bitstring.Bytes(keyBits)) + 128
	if cases < 1 || int64(cases)+8 > memory.Allowed(1<<34, 0)/caseBytes {
		return nil, invalid("%d cases are asked for; there must be at least one, and all must fit in memory", cases)
	}
	f := &File{function: function, keyBits: keyBits, outBits: outBits, ratio: -1}
	for count := range cases {
		key, err := drawString(keyBits, opts)
		if err != nil {
			return nil, err
		}
		var seed []byte
		if family, ok := function.(amplify.Family); ok {
			seed, err = family.DrawSeed(keyBits, outBits, opts...)
		} else {
			seed, err = drawString(seedBits, opts)
		}
		if err != nil {
			return nil, err
		}
		e := entry{count: count, key: toInteger(key, keyBits), seed: toInteger(seed, seedBits)}
		f.entries = append(f.entries, e)
	}
	return f.Eval(ctx, outBits, opts...)
}

// drawString returns any string of so many bits, each of which is a seed of that family.
func drawString(bits int, opts []amplify.Option) ([]byte, error) {
	return amplify.Toeplitz.DrawSeed(bits, 1, opts...)
}

// Eval returns the response to a request. outBits may be 0 if the file leaves only one length of output;
// if it leaves several, the error matches [ErrOutputLength].
func (f *File) Eval(ctx context.Context, outBits int, opts ...amplify.Option) (*File, error) {
	lengths, err := f.lengths(outBits, 1, f.keyBits, 2)
	if err != nil {
		return nil, err
	}
	if len(lengths) > 1 {
		return nil, diag.Errorf(ErrOutputLength,
			"the file does not state the length of the output, and its rounded ratio leaves several")
	}
	response := f.Request()
	response.outBits = lengths[0]
	for i, e := range f.entries {
		output, err := f.hash(ctx, e, response.outBits, opts)
		if err != nil {
			return nil, err
		}
		response.entries[i].output = toInteger(output, response.outBits)
	}
	return response, nil
}

// lengths returns up to limit lengths of output in a range that fit the header and the first seed.
func (f *File) lengths(stated, from, to, limit int) (lengths []int, err error) {
	if stated != 0 && f.outBits != 0 && stated != f.outBits {
		return nil, invalid("the file is for %d bits of output, not %d", f.outBits, stated)
	}
	stated = cmp.Or(stated, f.outBits)
	if stated != 0 {
		_, err := f.Function().SeedBits(f.keyBits, stated)
		return []int{stated}, err
	}
	if len(f.entries) == 0 || len(f.entries[0].key) != bitstring.Bytes(f.keyBits) {
		return nil, invalid("the first INPUT does not have the %d bits of the Input Length", f.keyBits)
	}
	if f.ratio >= 0 {
		const rounding, slack = 0.005, 1e-6 // the ratio has two decimals, and floats are inexact
		n := float64(f.keyBits)
		from = max(from, int(math.Ceil(min(2, f.ratio-rounding)*n-slack)))
		to = min(to, int(min(1, f.ratio+rounding)*n+slack))
	}
	givenSeedBytes := len(f.entries[0].seed)
	// Seeds grow with the output, but for the empty one of modified-toeplitz at m = n.
	seedBytes := func(m int) int {
		bits, err := f.Function().SeedBits(f.keyBits, m)
		if err != nil || bits == 0 && givenSeedBytes > 0 {
			return math.MaxInt
		}
		return bitstring.Bytes(bits)
	}
	from += sort.Search(max(0, to-from), func(i int) bool { return seedBytes(from+i) >= givenSeedBytes })
	if givenSeedBytes == 0 {
		from = max(from, f.keyBits)
	}
	for m := from; m <= to && len(lengths) < limit && seedBytes(m) == givenSeedBytes; m++ {
		lengths = append(lengths, m)
	}
	if len(lengths) == 0 {
		return nil, invalid("no length of output fits the compression ratio and the lengths in the first case")
	}
	return lengths, nil
}

func (f *File) hash(ctx context.Context, e entry, outBits int, opts []amplify.Option) ([]byte, error) {
	seedBits, err := f.Function().SeedBits(f.keyBits, outBits)
	if err != nil {
		return nil, err
	}
	key, seed := fromInteger(e.key, f.keyBits), fromInteger(e.seed, seedBits)
	if key == nil || seed == nil {
		return nil, invalid("COUNT = %d: INPUT and SEED must be integers of %d and %d bits, "+
			"padded with zeros on the left to whole bytes", e.count, f.keyBits, seedBits)
	}
	var output bytes.Buffer
	err = f.Function().HashTo(ctx, &output, bytes.NewReader(key), bytes.NewReader(seed), f.keyBits, outBits, opts...)
	if err != nil {
		return nil, diag.Within(err, "COUNT = %d", e.count)
	}
	return output.Bytes(), nil
}

// A Failure is a case with a wrong output.
type Failure struct {
	Count int `json:"count"`
	// Bit is the first that differs, counted from 0, or -1 if the output has another length.
	Bit int `json:"bit"`
}

func (f Failure) String() string {
	if f.Bit < 0 {
		return fmt.Sprintf("COUNT = %d has an output of another length", f.Count)
	}
	return fmt.Sprintf("COUNT = %d first differs at bit %d", f.Count, f.Bit)
}

// A Result is the outcome of a check.
type Result struct {
	OutputBits int       `json:"output_bits"`
	Failures   []Failure `json:"failures"`
	wrongBits  int
}

// Check compares each output in a response with this library's. Unless outBits or the file states the
// length of the output, it uses the length that gives the fewest wrong bits. If any output is wrong, it
// returns the result and an error that matches [ErrMismatch].
func (f *File) Check(ctx context.Context, outBits int, opts ...amplify.Option) (Result, error) {
	for _, e := range f.entries {
		if e.output == nil {
			return Result{}, invalid("COUNT = %d has no OUTPUT to check", e.count)
		}
	}
	if len(f.entries) == 0 {
		return Result{}, invalid("the file has no cases")
	}
	longest := 8 * len(f.entries[0].output)
	lengths, err := f.lengths(outBits, max(1, longest-7), min(longest, f.keyBits), 8)
	if err != nil {
		return Result{}, err
	}
	var best *Result
	var lastInvalid error
	for _, m := range lengths {
		result, err := f.checkAt(ctx, m, opts)
		switch {
		case errors.Is(err, amplify.ErrInvalid): // the cases do not fit this length
			lastInvalid = err
		case err != nil:
			return Result{}, err
		case result.wrongBits == 0:
			return result, nil
		case best == nil || result.wrongBits < best.wrongBits:
			best = &result
		}
	}
	if best == nil {
		return Result{}, lastInvalid
	}
	failures := best.Failures
	return *best, fmt.Errorf("%w in %d of %d cases: %v", ErrMismatch, len(failures), len(f.entries), failures[0])
}

func (f *File) checkAt(ctx context.Context, outBits int, opts []amplify.Option) (Result, error) {
	result := Result{OutputBits: outBits, Failures: []Failure{}}
	for _, e := range f.entries {
		want, err := f.hash(ctx, e, outBits, opts)
		if err != nil {
			return result, err
		}
		got := fromInteger(e.output, outBits)
		if bytes.Equal(got, want) {
			continue
		}
		failure := Failure{Count: e.count, Bit: -1}
		if got == nil {
			result.wrongBits += outBits
		}
		for i := len(got) - 1; i >= 0; i-- {
			if differ := got[i] ^ want[i]; differ != 0 {
				failure.Bit = 8*i + bits.LeadingZeros8(differ)
				result.wrongBits += bits.OnesCount8(differ)
			}
		}
		result.Failures = append(result.Failures, failure)
	}
	return result, nil
}
