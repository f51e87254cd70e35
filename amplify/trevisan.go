package amplify

import (
	"math"
	"sort"

	"github.com/privamp/privamp/internal/engine/trevisan"
	"github.com/privamp/privamp/internal/system/work"
)

// trevisanNumber stands for Trevisan's extractor in seed files and budgets. It is not one of the [Families].
const trevisanNumber Family = 7

// UseTrevisan picks Trevisan's extractor with the block design, in place of a family. Its seed grows only
// with the square of log n, but each output bit reads the whole key, and costs more entropy. It is for a
// long key and a short output. Streams and the bounds for BB84 refuse it. Package extractor has the bare function.
func UseTrevisan() PlanOption { return UseFamily(trevisanNumber) }

// trevisanBound is that of Mauerer, Portmann and Scholz (arXiv:1212.0520) for the block design and the
// polynomial one-bit extractor, against quantum side information:
//
//	m + 4·log2(m/ε) + 6 ≤ k        l = ⌈log2 n + 2·log2(2m/ε)⌉
var trevisanBound = &bound{
	longest: func(k int, log2Distance float64) int64 {
		needed := func(m int) float64 { return float64(m) + math.Ceil(4*(log2(float64(m), above)-log2Distance)) + 6 }
		if missing := needed(1) - float64(k); missing > 0 {
			return 1 - int64(missing)
		}
		return int64(sort.Search(k, func(i int) bool { return needed(i+1) > float64(k) }))
	},
	// l is chosen for the wanted distance, so a shorter output does not lower it.
	reached: func(_, m int, log2Wanted float64) (float64, float64) {
		return log2Wanted, log2Continuity(log2Wanted, m)
	},
}

func trevisanFieldBits(n, m int, log2Distance float64) int {
	l := math.Ceil(log2(float64(n), above) + 2*(1+log2(float64(m), above)-log2Distance))
	return int(min(l, math.MaxInt32))
}

func (d dimensions) trevisan() trevisan.Shape {
	return trevisan.Shape{KeyBits: d.keyBits, OutBits: d.outBits, FieldBits: d.fieldBits}
}

func trevisanSeedBits(d dimensions) (int, error) {
	if d.fieldBits == 0 {
		return 0, errorf(ErrInvalid, "trevisan is not a 2-universal family, and needs the length of its field too")
	}
	bits, err := d.trevisan().SeedBits()
	if err != nil {
		return 0, errorf(ErrInvalid, "%v", err)
	}
	return bits, nil
}

type trevisanFunction struct {
	shape
	extractor *trevisan.Extractor
}

func newTrevisan(s shape) (function, error) {
	dimensions := dimensions{s.key.Len, s.out.Len, s.fieldBits}.trevisan()
	if err := dimensions.CheckTime(s.tier, s.threads); err != nil {
		return nil, errorf(ErrInvalid, "%v", err)
	}
	if err := s.allow(dimensions.Bytes(s.threads)); err != nil {
		return nil, err
	}
	return &trevisanFunction{s, trevisan.New(s.tier, s.threads, dimensions)}, nil
}

func (f *trevisanFunction) keepsSeed() bool      { return true }
func (f *trevisanFunction) reseed(job *work.Job) { f.extractor.Prepare(job, f.seed) }
func (f *trevisanFunction) hash(job *work.Job)   { f.extractor.Apply(job, f.out, f.key) }
