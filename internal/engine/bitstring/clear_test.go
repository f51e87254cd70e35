package bitstring

import (
	"bytes"
	"slices"
	"testing"
)

// A spy is a file of ones that remembers the buffer it was last given.
type spy struct{ buffer []byte }

func (s *spy) ReadAt(b []byte, _ int64) (int, error) {
	s.buffer = b
	return copy(b, bytes.Repeat([]byte{0xff}, len(b))), nil
}

func (s *spy) Write(b []byte) (int, error) {
	s.buffer = b
	return len(b), nil
}

func TestBuffersAreCleared(t *testing.T) {
	const length = 1000
	var in, out spy
	adder := &Adder{
		Addend:  &Window{Of: &Packed{Len: length + 3, File: &in}, Start: 3, Len: length},
		To:      &Packer{Len: length, Data: make([]byte, Bytes(length))},
		Scratch: make([]uint64, Words(length)),
	}
	words := make([]uint64, Words(length))
	if err := adder.Write(words, 0); err != nil || words[0] == 0 {
		t.Fatal("nothing was added:", err)
	}
	if slices.Max(in.buffer) != 0 || slices.Max(adder.Scratch) != 0 {
		t.Error("the addend is left in a buffer")
	}
	if err := (&Packer{Len: length, File: &out}).Write(words, 0); err != nil {
		t.Fatal(err)
	}
	if slices.Max(out.buffer) != 0 {
		t.Error("the output is left in a buffer")
	}
}
