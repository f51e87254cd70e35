package amplify

import (
	"math"

	"github.com/privamp/privamp/internal/diag"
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

func (b Budget) dimensions() dimensions { return dimensions{b.KeyBits, b.OutputBits, b.FieldBits} }

// log2Unconfirmed bounds the probability that keys which differ pass the confirmation.
func (b Budget) log2Unconfirmed() float64 {
	blocks := math.Ceil(float64(b.KeyBits)/128) + 1
	return logSum(-float64(b.ConfirmBits), log2(blocks, above)-128)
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
