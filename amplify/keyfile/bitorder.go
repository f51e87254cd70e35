package keyfile

import (
	"encoding/binary"
	"io"
	"math/bits"
)

// mirror reverses the bits of each byte, without the table that bits.Reverse8 uses.
func mirror(b []byte) {
	for ; len(b) >= 8; b = b[8:] {
		binary.BigEndian.PutUint64(b, bits.Reverse64(binary.LittleEndian.Uint64(b)))
	}
	for i := range b {
		b[i] = byte(bits.Reverse64(uint64(b[i])) >> 56)
	}
}

// A mirrored reader reverses the bits of each byte.
type mirrored struct{ r io.ReaderAt }

func (m mirrored) ReadAt(b []byte, offset int64) (int, error) {
	n, err := m.r.ReadAt(b, offset)
	mirror(b[:n])
	return n, err
}

// ordered returns r with the first bit of each byte in the most significant place.
func ordered(r io.ReaderAt, lsbFirst bool) io.ReaderAt {
	if lsbFirst {
		return mirrored{r}
	}
	return r
}
