package ledger

import (
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
)

// An Entry is one party's extraction. All of it is public, but for the tag of a key that needed correcting: with the
// first party's, that tells of the errors.
type Entry struct {
	Fingerprint, Role   string
	KeyBits, OutputBits int
	Reading             Reading
	Confirmation        amplify.Confirmation
	Discarded           bool // the pad was destroyed unused

	// Log2Epsilon is the distance that was asked for. It holds while at most TotalBits of the key are
	// given away, as [Ledger.Spent] counts them. Both are 0 in an entry from version 1.
	Log2Epsilon float64
	TotalBits   int
	// StrayBits were given away by the tags of other entries, whose keys may be this one with errors.
	StrayBits int
	// SyndromeBits were published for error correction. Like the tag, they stay given away for good.
	SyndromeBits int
	// SeedStart is the first bytes of the seed, or zeros if it is shorter. It shows a source that is used again.
	SeedStart [32]byte

	applies bool // the file still holds this key
}

// publishedBits returns what the seed file gave away.
func (e Entry) publishedBits() int { return e.Confirmation.Bits + e.SyndromeBits }

// SharesRandomBits reports whether two seeds were drawn from the same bytes of a source. Those begin with the
// confirmation's points, or for a weak source with the seed.
func (e Entry) SharesRandomBits(other Entry) bool {
	starts := func(e Entry) [][32]byte {
		points := [32]byte(slices.Concat(e.Confirmation.U[:], e.Confirmation.V[:]))
		return [][32]byte{points, e.SeedStart}
	}
	isShared := func(start [32]byte) bool { return start != [32]byte{} && slices.Contains(starts(other), start) }
	return slices.ContainsFunc(starts(e), isShared)
}

// A Reading says how a key's file was read.
type Reading struct {
	Format      keyfile.Format
	LSBFirst    bool
	StartByte   int64
	SampleWidth int
	Column      string
}

// Options returns those that read the file, from its start, in the same way again.
func (r Reading) Options() keyfile.Options {
	return keyfile.Options{
		Format: r.Format, LSBFirst: r.LSBFirst, SkipBytes: r.StartByte, SampleWidth: r.SampleWidth, Column: r.Column,
	}
}
