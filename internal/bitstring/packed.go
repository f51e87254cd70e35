package bitstring

import (
	"encoding/binary"
	"io"
	"sync"

	"github.com/privamp/privamp/internal/kernel"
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
	if dst, offset = clip(dst, offset, p.Len); len(dst) == 0 {
		return nil
	}
	from, to := min(1, max(0, -offset)), min(len(dst), (p.Len-offset)/64)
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

// edge returns a word that may stick out of the data.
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

	for dst, offset = clip(dst, offset, p.Len); len(dst) > 0; {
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

// A Packer is the [Sink] that packs Len bits into bytes, and zeroes the unused bits of the last. It
// writes them to File if that is set, or else to Data.
type Packer struct {
	Tier kernel.Tier
	Len  int
	Data []byte
	File io.Writer
}

// Write implements [Sink].
func (p *Packer) Write(words []uint64, offset int) error {
	bits := min(64*len(words), p.Len-offset)
	words = words[:Words(bits)]
	mask(words, 0, bits)
	if p.File == nil {
		p.Tier.Pack(p.Data[offset/8:][:Bytes(bits)], words)
		return nil
	}
	buffer := buffers.Get().(*[8*Piece + 1]byte)
	defer buffers.Put(buffer)
	bytes := buffer[:Bytes(bits)]
	defer clear(bytes)
	p.Tier.Pack(bytes, words)
	_, err := p.File.Write(bytes)
	return err
}

// WriteAll hands words, which hold the bits from offset on, to a sink piece by piece.
func WriteAll(sink Sink, words []uint64, offset int) error {
	for i := 0; i < len(words); i += Piece {
		if err := sink.Write(words[i:min(len(words), i+Piece)], offset+64*i); err != nil {
			return err
		}
	}
	return nil
}

// An Adder is the [Sink] that adds a string to what it takes, and passes the sum on.
type Adder struct {
	Tier    kernel.Tier
	Addend  Source
	To      Sink
	Scratch []uint64 // as long as the longest piece
}

// Write implements [Sink].
func (a *Adder) Write(words []uint64, offset int) error {
	addend := a.Scratch[:len(words)]
	err := a.Addend.Read(addend, offset)
	a.Tier.Xor(words, addend)
	clear(addend)
	if err != nil {
		return err
	}
	return a.To.Write(words, offset)
}

// Truncate zeroes all but the first bits of b.
func Truncate(b []byte, bits int) {
	if bits/8 < len(b) {
		b[bits/8] &^= 0xff >> (bits % 8)
		clear(b[bits/8+1:])
	}
}

// Append writes n bits of src, from bit from on, after the first at bits of dst. It zeroes the rest
// of the last byte that it writes to.
func Append(dst []byte, at int, src []byte, from, n int) {
	// next returns up to 8 bits, at the top of a byte.
	next := func(bits int) byte {
		b := src[from/8] << (from % 8)
		if from%8+bits > 8 {
			b |= src[from/8+1] >> (8 - from%8)
		}
		from, n = from+bits, n-bits
		return b &^ (0xff >> bits)
	}
	if used := at % 8; used > 0 && n > 0 {
		dst[at/8] = dst[at/8]&^(0xff>>used) | next(min(n, 8-used))>>used
	}
	dst = dst[Bytes(at):]
	if from%8 == 0 {
		whole := copy(dst[:n/8], src[from/8:])
		dst, from, n = dst[whole:], from+8*whole, n%8
	}
	for shift := uint(from % 8); n >= 64; dst, from, n = dst[8:], from+64, n-64 {
		s := src[from/8:][:9]
		binary.BigEndian.PutUint64(dst, binary.BigEndian.Uint64(s)<<shift|uint64(s[8]>>(8-shift)))
	}
	for ; n > 0; dst = dst[1:] {
		dst[0] = next(min(n, 8))
	}
}
