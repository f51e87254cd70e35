// Package frame is what the binary formats have in common: each starts with a magic string and a
// version, and goes on with big-endian fields. docs/reference/formats.md has them byte by byte.
package frame

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/privamp/privamp/internal/diag"
)

// StartBytes is the length of the magic string and the version.
const StartBytes = 16 + 2

// A Format is one kind of file.
type Format struct {
	Name    string // as errors give it
	Magic   string
	Version uint16 // the newest; every version from 1 on is read, and a later one only adds fields
}

// The formats.
var (
	Seed     = Format{"seed file", "\x89amplify seed\r\n\x1a", 3}
	Message  = Format{"message", "\x89amplify otp \r\n\x1a", 1}
	PadState = Format{"state file", "\x89amplify pad \r\n\x1a", 2}

	Link = Format{"link's greeting", "\x89amplify link\r\n\x1a", 1}

	StoreState  = Format{"store's state file", "\x89amplify stor\r\n\x1a", 1}
	StoreSecret = Format{"store's secret", "\x89amplify secr\r\n\x1a", 1}
	Segment     = Format{"store's file of keys", "\x89amplify keys\r\n\x1a", 1}
)

// Formats lists them all.
var Formats = []Format{Seed, Message, PadState, StoreState, StoreSecret, Segment}

// StrictVersion is the first version of seed files and state files whose pads accept only aligned messages.
const StrictVersion = 2

var errCutShort = errors.New("cut short")

// Write returns the start of a file of the newest version, with a struct of fixed size as its fields.
func (f Format) Write(fields any) []byte { return f.WriteVersion(f.Version, fields) }

// WriteVersion is [Format.Write] for any version.
func (f Format) WriteVersion(version uint16, fields any) []byte {
	start := binary.BigEndian.AppendUint16([]byte(f.Magic), version)
	data, err := binary.Append(start, binary.BigEndian, fields)
	if err != nil {
		panic(err) // a field of no fixed size
	}
	return data
}

// Read checks the start of a file, and fills in the struct that fields points to.
func (f Format) Read(data []byte, fields any) error {
	magic := data[:min(len(data), len(f.Magic))]
	if len(magic) == 0 || !bytes.HasPrefix([]byte(f.Magic), magic) {
		return fmt.Errorf("not a %s", f.Name)
	}
	cutShort := diag.Errorf(errCutShort, "the %s is cut short: it ends inside its header", f.Name)
	if len(data) < StartBytes {
		return cutShort
	}
	version := VersionOf(data)
	if version == 0 || version > f.Version {
		return fmt.Errorf("the %s has version %d, and this program reads up to version %d; "+
			"it is damaged, or needs a newer program", f.Name, version, f.Version)
	}
	if _, err := binary.Decode(data[StartBytes:], binary.BigEndian, fields); err != nil {
		return cutShort
	}
	return nil
}

// VersionOf returns the version of a file that has at least [StartBytes].
func VersionOf(data []byte) uint16 { return binary.BigEndian.Uint16(data[StartBytes-2:]) }

// Classify makes an error of [Format.Read] match one of the caller's own kinds: damaged if the file is
// cut short, or else invalid.
func Classify(err, damaged, invalid error) error {
	if errors.Is(err, errCutShort) {
		return diag.Also(err, damaged)
	}
	return diag.Also(err, invalid)
}
