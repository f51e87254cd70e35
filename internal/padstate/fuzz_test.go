package padstate

import (
	"bytes"
	"slices"
	"testing"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/compat"
)

// FuzzState leaves the checksum out and then adds a true one, so that the fuzzer reaches the fields.
func FuzzState(f *testing.F) {
	for _, file := range compat.Files(f, "*.state") {
		f.Add(file[:len(file)-blake2b.Size256])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		checksum := blake2b.Sum256(body)
		file := slices.Concat(body, checksum[:])
		s, err := Parse(file)
		if err != nil {
			return
		}
		whole := Range{End: s.PadBytes}
		if !bytes.Equal(s.Marshal(), file) || !whole.Holds(s.Unzeroed) || s.Next > s.PadBytes {
			t.Fatalf("%+v", s)
		}
	})
}
