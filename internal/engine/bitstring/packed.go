package bitstring

import (
	"bytes"
	"io"
	"sync"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// A Packed is the first Len bits of some bytes: of File if that is set, or else of Data.
type Packed struct {
	Tier kernel.Tier
	Len  int
	Data []byte
	File io.ReaderAt
}

// Read implements [Source].
func (p *Packed) Read(dst []uint64, offset int) error {
	if p.File != nil {
		return p.readFile(dst, offset)
	}
	if offset >= 0 && offset+64*len(dst) <= p.Len {
		p.Tier.Unpack(dst, p.Data[offset>>3:], offset&7)
		return nil
	}
	dst, offset = clip(dst, offset, p.Len)
	if len(dst) == 0 {
		return nil
	}
	// dst[from:to] lies wholly inside the string. At most one word on each side does not.
	from := min(1, max(0, -offset))
	to := min(len(dst), (p.Len-offset)/64)
	if from < to {
		start := offset + 64*from
		p.Tier.Unpack(dst[from:to], p.Data[start>>3:], start&7)
	}
	if from > 0 {
		dst[0] = p.edge(offset)
	}
	if to < len(dst) {
		dst[to] = p.edge(offset + 64*to)
	}
	mask(dst, offset, p.Len)
	return nil
}

// edge returns a word that may extend past either end of the data.
func (p *Packed) edge(offset int) uint64 {
	var bytes [9]byte
	first := offset >> 3
	copy(bytes[max(0, -first):], p.Data[max(0, first):])
	word := kernel.UnpackWord(bytes[:], offset&7)
	clear(bytes[:])
	return word
}

var buffers = sync.Pool{New: func() any { return new([8*Piece + 1]byte) }}

func (p *Packed) readFile(dst []uint64, offset int) error {
	buffer := buffers.Get().(*[8*Piece + 1]byte)
	defer buffers.Put(buffer)
	defer clear(buffer[:min(len(buffer), 8*len(dst)+1)])

	dst, offset = clip(dst, offset, p.Len)
	for len(dst) > 0 {
		n := min(len(dst), Piece)
		start, end := max(0, offset)&^7, min(p.Len, offset+64*n)
		piece := Packed{Tier: p.Tier, Len: end - start, Data: buffer[:Bytes(end-start)]}
		if err := ReadFull(p.File, piece.Data, int64(start/8)); err != nil {
			return err
		}
		if err := piece.Read(dst[:n], offset-start); err != nil {
			return err
		}
		dst, offset = dst[n:], offset+64*n
	}
	return nil
}

// Section returns a reader of b that knows its size.
func Section(b []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))
}

// ReadFull fills buffer from r. An early end is [io.ErrUnexpectedEOF].
func ReadFull(r io.ReaderAt, buffer []byte, offset int64) error {
	n, err := r.ReadAt(buffer, offset)
	if n == len(buffer) {
		return nil
	}
	if err == nil || err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}
