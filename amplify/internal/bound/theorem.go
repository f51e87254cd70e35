package bound

import (
	"math"
	"sort"
)

// A Theorem is about m bits of an extractor's output from a key with k bits of min-entropy, given all that the
// adversary holds and all that is published. Each function rounds toward less secrecy.
type Theorem struct {
	// Longest returns the greatest m that stays within a distance of uniform. It may be negative.
	Longest func(k int, log2Distance float64) int64
	// Reached bounds the distance from uniform, and the Shannon information of a classical adversary, for an
	// output that is no longer than a wanted distance allows.
	Reached func(k, m int, log2Wanted float64) (log2Distance, log2Information float64)
	// FieldBits gives the field that a distance needs. It is nil unless the extractor has one.
	FieldBits func(n, m int, log2Distance float64) int
}

// LeftoverHash is the leftover hash lemma, which holds for 2-universal families and for no other
// extractor:
//
//	distance ≤ ½·2^((m-k)/2)        information ≤ 2^(m-k) / ln 2
var LeftoverHash = &Theorem{
	Longest: func(k int, log2Distance float64) int64 {
		margin := math.Ceil(-2*log2Distance - 2)
		return int64(k) - int64(margin)
	},
	Reached: func(k, m int, _ float64) (float64, float64) {
		return float64(m-k)/2 - 1, Above(float64(m-k) - math.Log2(math.Ln2))
	},
}

// Trevisan is the bound of Mauerer, Portmann and Scholz (arXiv:1212.0520) for the block design and the
// polynomial one-bit extractor, against quantum side information:
//
//	m + 4·log2(m/ε) + 6 ≤ k        l = ⌈log2 n + 2·log2(2m/ε)⌉
var Trevisan = &Theorem{
	Longest: func(k int, log2Distance float64) int64 {
		needed := func(m int) float64 { return float64(m) + math.Ceil(4*(Log2(float64(m), Above)-log2Distance)) + 6 }
		if missing := needed(1) - float64(k); missing > 0 {
			return 1 - int64(missing)
		}
		return int64(sort.Search(k, func(i int) bool { return needed(i+1) > float64(k) }))
	},
	// l is chosen for the wanted distance, so a shorter output does not lower it.
	Reached: func(_, m int, log2Wanted float64) (float64, float64) {
		return log2Wanted, log2Continuity(log2Wanted, m)
	},
	FieldBits: func(n, m int, log2Distance float64) int {
		l := math.Ceil(Log2(float64(n), Above) + 2*(1+Log2(float64(m), Above)-log2Distance))
		return int(min(l, math.MaxInt32))
	},
}
