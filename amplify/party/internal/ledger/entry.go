package ledger

import (
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
)

// An Entry is one party's use of one seed. All of it is public, but for the tag of a key that differs from the first
// party's: the two tags together tell of the errors.
type Entry struct {
	Fingerprint, Role string
	KeyBits           int
	OutputBits        int // 0 if the run made no pad
	Reading           Reading
	Confirmation      amplify.Confirmation // with the tag of this party's own key
	Discarded         bool                 // the pad was destroyed unused

	// The rest is zero in an entry from version 1.

	// Log2Epsilon is the distance that was asked for. It holds while the key's [Account] has at most TotalBits.
	Log2Epsilon  float64
	TotalBits    int
	SyndromeBits int
	// SeedStart is the first bytes of the seed, or zeros if it is shorter. It shows a source that is used again.
	SeedStart [32]byte
	// Adopts says that the [strays] among the entries before this one count against its key.
	Adopts bool

	// And this in one from version 2.

	Family       amplify.Family
	SeedLeakBits int
	Block        string
	// Earlier is what the run knew to be given away, other than from the ledger's entries.
	Earlier Account

	Version int // of the format that first held it

	strayBits int  // which version 2 has in the place of Adopts
	applies   bool // it is of the key in hand, by its tag or by the name of its block
}

// Charges returns all that an entry knows to be given away.
func (e Entry) Charges() Account {
	own := Charge{Published: e.Confirmation.Bits + e.SyndromeBits}
	if e.OutputBits > 0 && !e.Discarded {
		own.Pad, own.Total = e.OutputBits+e.SeedLeakBits, e.TotalBits
	}
	return e.Earlier.With(Account{nameOf(e.Fingerprint): own})
}

func (e Entry) isInUse() bool { return e.applies && e.OutputBits > 0 && !e.Discarded }

// Identifies reports whether the tag is so long that an unrelated key is not expected to match it.
func (e Entry) Identifies() bool { return e.Confirmation.Bits >= 32 }

func (e Entry) mayBeOf(block string) bool { return e.Block == "" || block == "" || e.Block == block }

// SharesRandomBits reports whether two seeds were drawn from the same bytes of a source. Those begin with the
// confirmation's points, or for a weak source with the seed, of which a few bytes may repeat by chance.
func (e Entry) SharesRandomBits(other Entry) bool {
	sameStart := e.SeedStart != [32]byte{} && e.SeedStart == other.SeedStart
	return sameStart || e.holdsPointOf(other) || other.holdsPointOf(e)
}

func (e Entry) holdsPointOf(other Entry) bool {
	held := [][16]byte{e.Confirmation.U, e.Confirmation.V, [16]byte(e.SeedStart[:16]), [16]byte(e.SeedStart[16:])}
	holds := func(point [16]byte) bool { return point != [16]byte{} && slices.Contains(held, point) }
	return holds(other.Confirmation.U) || holds(other.Confirmation.V)
}

// A Reading says how a key's file was read.
type Reading struct {
	Format      keyfile.Format
	LSBFirst    bool
	StartByte   int64
	SampleWidth int
	Column      string

	// These need version 4.
	Signed     bool
	SampleStep float64
	KeepBits   int
	SampleType string
}

// Options returns those that read the file, from its start, in the same way again.
func (r Reading) Options() keyfile.Options {
	return keyfile.Options{
		Format: r.Format, LSBFirst: r.LSBFirst, SkipBytes: r.StartByte, SampleWidth: r.SampleWidth, Column: r.Column,
		Signed: r.Signed, SampleStep: r.SampleStep, KeepBits: r.KeepBits, SampleType: r.SampleType,
	}
}
