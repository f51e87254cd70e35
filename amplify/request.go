package amplify

import (
	"cmp"
	"math"

	"github.com/privamp/privamp/internal/power"
	"github.com/privamp/privamp/internal/share"
)

// A PlanOption changes what a plan asks for. [NewPlan], [NewStreamPlan] and [Seed.Plan] heed each one,
// unless it says otherwise. If one is given twice, the last counts.
type PlanOption func(*request)

type request struct {
	entropy        Entropy
	family         Family
	log2Epsilon    float64
	log2Smoothing  float64
	confirmBits    int
	spentBits      int
	totalBits      int64
	correctionBits int
	outBits        int
	fieldBits      int        // of the seed file, for the second party
	correction     Correction // likewise
	errorRate      float64
	needsSyndrome  bool
	hasErrorRate   bool
	seedLeakBits   int
	seedLeakShare  float64
	replyShare     float64
	hasReply       bool
	hasOutBits     bool
	isStream       bool // so the default output need not be whole bytes
	hasConfirm     bool
}

// UseFamily picks the hash family. The default is [ModifiedToeplitz]. The second party ignores it,
// since the seed file names the family.
func UseFamily(f Family) PlanOption { return func(r *request) { r.family = f } }

// Epsilon sets the greatest distance ε of the pad from uniform, with 0 < ε < ½. The default is 2^-64.
func Epsilon(epsilon float64) PlanOption { return Log2Epsilon(log2(epsilon, below)) }

// Log2Epsilon is [Epsilon] by its logarithm, which reaches far below the range of a float64.
func Log2Epsilon(log2Epsilon float64) PlanOption {
	return func(r *request) { r.log2Epsilon = log2Epsilon }
}

// Smoothing says that the entropy is a smooth min-entropy of parameter δ. That takes up 2δ of ε.
// It is an error with [BB84Run] and [DecoyRun], which have their own.
func Smoothing(delta float64) PlanOption {
	if delta == 0 {
		return Log2Smoothing(math.Inf(-1))
	}
	return Log2Smoothing(log2(delta, above))
}

// Log2Smoothing is [Smoothing] by its logarithm.
func Log2Smoothing(log2Delta float64) PlanOption {
	return func(r *request) { r.log2Smoothing = log2Delta }
}

// ConfirmBits sets the length t of the key-confirmation tag, from 0 to 128. The default is 64. A key
// that differs passes with probability at most 2^-t + ⌈n/128⌉/2^128, and the t bits count as leaked.
// For the second party it is the shortest tag that it accepts; by default it accepts any. A stream
// has no tag, and accepts only 0.
func ConfirmBits(t int) PlanOption {
	return func(r *request) { r.confirmBits, r.hasConfirm = t, true }
}

// SpentBits says how many bits earlier extractions from the same key gave away, whether or not they made a pad:
// their outputs, tags and syndromes, and their [SeedLeak]. That protects this pad; [TotalBits] protects the
// earlier ones.
func SpentBits(bits int) PlanOption { return func(r *request) { r.spentBits = bits } }

// CorrectionBits says what other programs' error correction is known to have disclosed of the key: the
// [Budget.CorrectionBits] of an earlier run. It stands in for LeakBits of 0 in a [BB84Run] or a [DecoyRun], and
// a smaller figure there is an error. It is taken from any other entropy too.
func CorrectionBits(bits int) PlanOption { return func(r *request) { r.correctionBits = bits } }

// TotalBits keeps this extraction from weakening an earlier one. It limits the sum of [SpentBits], the tag, any
// syndrome, the [SeedLeak] and the output. An earlier pad stays within the ε that was asked of it if that sum is at
// most SpentBits + ConfirmBits + SyndromeBits + SeedLeakBits + MaxOutputBits of its own [Budget], less what error
// correction has disclosed since. If it is given twice, the lower counts.
func TotalBits(limit int) PlanOption {
	return func(r *request) { r.totalBits = min(r.totalBits, int64(max(0, limit))) }
}

// OutBits asks for an output of this length. The default is the most whole bytes that ε allows, or
// in a stream the most bits. The second party refuses a seed file for another length.
func OutBits(m int) PlanOption { return func(r *request) { r.outBits, r.hasOutBits = m, true } }

// ReplyShare sets a share of the pad, from 0 to 1, aside for the second party's messages. The default
// is none. It goes in the seed file, for package otp, and the second party refuses a seed file with
// another share. It has no effect on a stream.
func ReplyShare(share float64) PlanOption {
	return func(r *request) { r.replyShare, r.hasReply = share, true }
}

func newRequest(entropy Entropy, opts []PlanOption) request {
	r := request{entropy: entropy, log2Epsilon: -64, log2Smoothing: math.Inf(-1), confirmBits: 64}
	r.totalBits = math.MaxInt64 / 2
	for _, set := range opts {
		set(&r)
	}
	return r
}

func (r request) check(keyBits int) error {
	wanted := power.Format(r.log2Epsilon)
	switch {
	case r.entropy.model == nil:
		return errNoEntropy
	case !(r.log2Epsilon < -1) || math.IsInf(r.log2Epsilon, -1):
		return errorf(ErrInvalid, "ε must be above 0 and below 1/2")
	case r.log2Epsilon < -MaxKeyBits:
		return errorf(ErrInvalid, "ε = %s is smaller than any key can reach", wanted)
	case !(r.log2HashEpsilon() >= -2*MaxKeyBits):
		return errorf(ErrInvalid, "the smoothing δ must be at least 0 and below ε/2, and ε is %s", wanted)
	case r.confirmBits < 0 || r.confirmBits > maxConfirmBits:
		return errorf(ErrInvalid, "the confirmation tag has %d bits, and must have from 0 to %d",
			r.confirmBits, maxConfirmBits)
	case r.spentBits < 0 || r.spentBits > MaxKeyBits:
		return errorf(ErrInvalid, "%d bits are spent, which must be from 0 to %d", r.spentBits, MaxKeyBits)
	case r.correctionBits < 0 || r.correctionBits > MaxKeyBits:
		return errorf(ErrInvalid, "error correction disclosed %d bits, which must be from 0 to %d",
			r.correctionBits, MaxKeyBits)
	case !share.Valid(r.replyShare):
		return errorf(ErrInvalid, "the reply share is %v, and must be from 0 to 1", r.replyShare)
	case r.hasOutBits && (r.outBits < 1 || r.outBits > MaxKeyBits):
		return errorf(ErrInvalid, "the output has %d bits, and must have from 1 to %d", r.outBits, MaxKeyBits)
	}
	return cmp.Or(checkKeyBits(keyBits), r.family.check())
}

// log2HashEpsilon is what smoothing leaves of ε for the hash: ε - 2δ.
func (r request) log2HashEpsilon() float64 { return logDifference(r.log2Epsilon, 1+r.log2Smoothing) }
