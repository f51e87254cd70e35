package amplify

import (
	"cmp"
	"math"

	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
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
func Epsilon(epsilon float64) PlanOption { return Log2Epsilon(bound.Log2(epsilon, bound.Below)) }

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
	return Log2Smoothing(bound.Log2(delta, bound.Above))
}

// Log2Smoothing is [Smoothing] by its logarithm.
func Log2Smoothing(log2Delta float64) PlanOption {
	return func(r *request) { r.log2Smoothing = log2Delta }
}

// ConfirmBits sets the length t of the key-confirmation tag, from 0 to 128. The default is 64. They
// count as leaked, and [Budget.Log2Failure] counts the chance that a key which differs passes.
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

// ErrorRate lets the second party's key differ in this share of its bits, from 0.0001 to 0.11. The seed file then
// carries a syndrome, whose bits count as leaked, and the second party corrects a copy of its key. If the errors
// are independent, that fails for at most 1 key in 1000, with [ErrTooManyErrors].
//
// It needs a key of at least 256 bits, and [ConfirmBits] of at least 32. The second party ignores it, since the
// seed file says all that is needed. A stream refuses it.
func ErrorRate(rate float64) PlanOption {
	return func(r *request) { r.errorRate, r.hasErrorRate = rate, true }
}

// RequireSyndrome is for a party whose entropy leaves error correction to the seed file. It refuses a run with
// neither a syndrome nor [CorrectionBits], since the keys must then have been made equal in some way that is not
// counted.
func RequireSyndrome() PlanOption { return func(r *request) { r.needsSyndrome = true } }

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

// UseTrevisan picks Trevisan's extractor with the block design, in place of a family. Its seed grows only
// with the square of log n, but each output bit reads the whole key, and costs more entropy. It is for a
// long key and a short output. Streams and the bounds for BB84 refuse it. Package extractor has the bare function.
func UseTrevisan() PlanOption { return UseFamily(trevisanNumber) }

func newRequest(entropy Entropy, opts []PlanOption) request {
	r := request{entropy: entropy, log2Epsilon: -64, log2Smoothing: math.Inf(-1), confirmBits: 64}
	r.totalBits = math.MaxInt64 / 2
	for _, set := range opts {
		set(&r)
	}
	return r
}

func (r request) check(keyBits int) error {
	if err := cmp.Or(family.CheckKeyBits(keyBits), r.family.check()); err != nil {
		return err
	}
	wanted := power.Format(r.log2Epsilon)
	switch {
	case !(r.log2Epsilon < -1) || math.IsInf(r.log2Epsilon, -1):
		return diag.Invalid("ε must be above 0 and below 1/2")
	case r.log2Epsilon < -MaxKeyBits:
		return diag.Invalid("ε = %s is smaller than any key can reach", wanted)
	case !(r.asked(keyBits).Log2HashEpsilon() >= -2*MaxKeyBits):
		return diag.Invalid("the smoothing δ must be at least 0 and below ε/2, and ε is %s", wanted)
	case r.confirmBits < 0 || r.confirmBits > maxConfirmBits:
		return diag.Invalid("the confirmation tag has %d bits, and must have from 0 to %d",
			r.confirmBits, maxConfirmBits)
	case r.spentBits < 0 || r.spentBits > MaxKeyBits:
		return diag.Invalid("%d bits are spent, which must be from 0 to %d", r.spentBits, MaxKeyBits)
	case r.correctionBits < 0 || r.correctionBits > MaxKeyBits:
		return diag.Invalid("error correction disclosed %d bits, which must be from 0 to %d",
			r.correctionBits, MaxKeyBits)
	case !share.Valid(r.replyShare):
		return diag.Invalid("the reply share is %v, and must be from 0 to 1", r.replyShare)
	case r.hasOutBits && (r.outBits < 1 || r.outBits > MaxKeyBits):
		return diag.Invalid("the output has %d bits, and must have from 1 to %d", r.outBits, MaxKeyBits)
	}
	return nil
}

// asked returns what a model is asked.
func (r request) asked(keyBits int) bound.Request {
	kind := r.family.kind()
	return bound.Request{
		KeyBits: keyBits, Log2Epsilon: r.log2Epsilon, Log2Smoothing: r.log2Smoothing,
		Theorem: kind.Theorem, Extractor: kind.Name, HasSyndrome: r.correction != Correction{},
	}
}
