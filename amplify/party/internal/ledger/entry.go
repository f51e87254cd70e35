package ledger

import (
	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
)

// An Entry is one party's extraction. All of it is public.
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

	applies bool // the file still holds this key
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
