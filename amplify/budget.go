package amplify

import (
	"math"

	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/power"
)

// A Budget accounts for every bit of a key.
type Budget struct {
	Family         Family `json:"family"`
	KeyBits        int    `json:"key_bits"`
	LeakBits       int    `json:"leak_bits"`        // KeyBits - MinEntropyBits
	MinEntropyBits int    `json:"min_entropy_bits"` // as stated, before anything is published
	ConfirmBits    int    `json:"confirm_bits"`
	SpentBits      int    `json:"spent_bits"`
	MaxOutputBits  int    `json:"max_output_bits"` // the longest output that the wanted ε allows
	OutputBits     int    `json:"output_bits"`
	SeedBits       int    `json:"seed_bits"`
	ReplyBytes     int    `json:"reply_bytes"`

	// These are zero where they do not apply.
	CorrectionBits int         `json:"correction_bits,omitzero"` // the part of LeakBits that error correction disclosed
	SyndromeBits   int         `json:"syndrome_bits,omitzero"`   // what [ErrorRate] publishes, besides LeakBits
	SeedLeakBits   int         `json:"seed_leak_bits,omitzero"`
	FieldBits      int         `json:"field_bits,omitzero"` // l of Trevisan's extractor
	Decoy          DecoyBounds `json:"decoy,omitzero"`

	// Log2Epsilon bounds the distance of the output from uniform, given all that the adversary holds,
	// classical or quantum, and all that is published.
	Log2Epsilon float64 `json:"log2_epsilon"`
	// Log2Information bounds the bits of Shannon information that a classical adversary can expect
	// to have about the output.
	Log2Information float64 `json:"log2_information"`
	// Log2Failure bounds the probability that the run fails in any way: the distance, plus the chance that
	// keys which differ pass the confirmation. Package party adds that of a forged tag on the seed. It is 0 for
	// a pad with no confirmation, and a stream's is its distance.
	Log2Failure float64 `json:"log2_failure"`
}

func (b Budget) size() family.Size {
	return family.Size{KeyBits: b.KeyBits, OutBits: b.OutputBits, FieldBits: b.FieldBits}
}

// log2Unconfirmed bounds the probability that keys which differ pass the confirmation.
func (b Budget) log2Unconfirmed() float64 {
	blocks := math.Ceil(float64(b.KeyBits)/128) + 1
	return bound.LogSum(-float64(b.ConfirmBits), bound.Log2(blocks, bound.Above)-128)
}

// deducted returns what this run and earlier ones take from the min-entropy, besides the output.
func (b Budget) deducted() int { return b.ConfirmBits + b.SyndromeBits + b.SeedLeakBits + b.SpentBits }

func (b Budget) warnings() []Warning {
	if b.FieldBits == 0 || b.SeedBits < b.KeyBits {
		return nil
	}
	return []Warning{diag.Warn(diag.LongSeed, "%v is the better choice here: its seed has %d bits, and this one %d. "+
		"It also gives a longer pad, and is far faster.", ModifiedToeplitz, b.KeyBits-1, b.SeedBits)}
}

// StreamTotals account for all the blocks of a stream.
type StreamTotals struct {
	Blocks            int64 `json:"blocks"`
	WrittenBits       int64 `json:"written_bits"`
	DroppedKeyBits    int   `json:"dropped_key_bits"`
	DroppedOutputBits int   `json:"dropped_output_bits"`
	// The bounds of a [Budget], added up over the blocks. They are those of one block if there is none.
	Log2Epsilon     float64 `json:"log2_epsilon"`
	Log2Information float64 `json:"log2_information"`
}

// Cautions returns what a user should be told about the totals.
func (t StreamTotals) Cautions() []Warning {
	const log2Tolerable = -10
	if t.Log2Epsilon <= log2Tolerable {
		return nil
	}
	return []Warning{diag.Warn(diag.TotalDistance, "the blocks' distances add up to %s, so the output as a whole "+
		"may be far from uniform. Ask for a smaller ε for each block.", power.Format(t.Log2Epsilon))}
}

// Warnings returns the texts of [StreamTotals.Cautions]. The wording may change.
func (t StreamTotals) Warnings() []string { return diag.Texts(t.Cautions(), diag.InGo) }
