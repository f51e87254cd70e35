package amplify

import (
	"sort"

	"github.com/privamp/privamp/internal/share"
)

// SeedLeak says that the seed lacks so many bits of min-entropy. That costs as many bits of output. The
// seed must still be independent of the key, given what the adversary holds. Each party states its own.
// With fresh seeds in a stream, it is what each lacks given the earlier ones. [Prime] and [UseTrevisan] refuse it.
//
// The points of the key confirmation then come from the system's generator, and not from [WithSeedSource].
func SeedLeak(bits int) PlanOption {
	return func(r *request) { r.seedLeakBits, r.seedLeakShare = bits, 0 }
}

// SeedLeakShare is [SeedLeak] as a share of the seed's length, from 0 to 1. It is rounded up.
func SeedLeakShare(share float64) PlanOption {
	return func(r *request) { r.seedLeakBits, r.seedLeakShare = 0, share }
}

// seedLeak returns the bits that the seed lacks.
//
// The proof of the leftover hash lemma bounds the mean, over uniform seeds, of a term that is never negative.
// No weak seed is more than 2^Δ times as likely as a uniform one, so the mean grows by at most that
// factor, just as if the key had Δ bits less.
func (r request) seedLeak(d dimensions) (int, error) {
	switch {
	case r.seedLeakBits == 0 && r.seedLeakShare == 0:
		return 0, nil
	case !extractors[r.family].weakSeeds:
		return 0, errorf(ErrInvalid, "the bound for a weak seed does not hold for %v; use another family", r.family)
	case !share.Valid(r.seedLeakShare):
		return 0, errorf(ErrInvalid, "the seed's leak is a share of %v, which must be from 0 to 1", r.seedLeakShare)
	case r.seedLeakBits < 0 || r.seedLeakBits > MaxKeyBits:
		return 0, errorf(ErrInvalid, "the seed's leak is %d bits, and must be from 0 to %d", r.seedLeakBits, MaxKeyBits)
	case r.seedLeakShare == 0:
		return r.seedLeakBits, nil
	}
	seedBits, err := r.family.seedBits(d)
	return share.Up(seedBits, r.seedLeakShare), err
}

// longestForSeed returns the longest output that can pay for its own seed, or else the shortest. A share of the
// seed depends on the output, if the seed's length does.
func (r request) longestForSeed(b Budget, l limit) int {
	// The last length is left out, since modified-toeplitz has no seed at all for m = n.
	longest := sort.Search(b.KeyBits-1, func(i int) bool {
		leak, err := r.seedLeak(dimensions{keyBits: b.KeyBits, outBits: i + 1})
		deducted := b.deducted() + leak
		return err != nil || int64(i+1) > min(l.longest(deducted), r.totalBits-int64(deducted))
	})
	return r.outputFor(int64(longest))
}
