package link

import (
	"fmt"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/engine/adaptive"
)

// A Result accounts for one block. Nothing in it is secret, and both ends get the same figures.
type Result struct {
	Block int64 `json:"block"`
	// Skipped says, for people, why the block gave no key. It is empty if it gave one.
	Skipped string `json:"skipped,omitempty"`
	// Spent says that the block can never be used again. One that is skipped before anything is said of it is not
	// spent, but a store takes no block after one with a higher number.
	Spent bool `json:"spent"`
	// Pending says that the link failed during the tags. The block counts as skipped, but the next [Open] may keep its
	// key.
	Pending bool `json:"pending"`

	KeyBits       int `json:"key_bits"` // after sifting
	TestBits      int `json:"test_bits"`
	TestErrors    int `json:"test_errors"`
	CorrectedBits int `json:"corrected_bits"`
	RoundTrips    int `json:"round_trips"` // all of the block's, and not only those of correction

	// OutputBits is MinEntropyBits, less the next three and a margin for ε, rounded down to a multiple of 128.
	MinEntropyBits int `json:"min_entropy_bits"`
	SyndromeBits   int `json:"syndrome_bits"`
	FeedbackBits   int `json:"feedback_bits"` // the second party's messages after the first syndrome, and their times
	ConfirmBits    int `json:"confirm_bits"`
	OutputBits     int `json:"output_bits"`
	// AuthBits is the part of OutputBits that went to the link's authentication.
	AuthBits int `json:"auth_bits"`

	// Warnings are this end's own.
	Warnings []amplify.Warning `json:"-"`
}

// A skip is the reason for which an end gives up a block. It goes to the peer as one byte, and each end words it.
type skip byte

const (
	skipUnlisted skip = 1 + iota
	skipLength
	skipTest
	skipSyndrome
	skipUncorrected
	skipUnconfirmed
	skipEntropy
	skipImplausible
	skipSeed
)

func (s skip) Error() string {
	switch s {
	case skipUnlisted:
		return "the second party has a pulse that the first does not list"
	case skipLength:
		return fmt.Sprintf("its sifted key must have from %d to %d bits", adaptive.MinKeyBits, MaxKeyBits)
	case skipTest:
		return "its test basis has too few rows or too many errors to give a key"
	case skipSyndrome:
		return "it is too short, or has too many errors: a syndrome would give away all of its entropy"
	case skipUncorrected:
		return "too many errors to correct; if that goes on, the keys may be unsifted, shifted or inverted"
	case skipUnconfirmed:
		return "the keys still differ after correction"
	case skipEntropy:
		return "too little entropy is left after correcting its errors"
	case skipImplausible:
		return "its key is too regular to have the entropy that the model gives it"
	case skipSeed:
		return "the second party refuses the first party's seed"
	}
	return "the peer gave it up"
}
