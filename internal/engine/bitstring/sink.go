package bitstring

import (
	"io"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// A Packer is the [Sink] that packs Len bits into bytes, and zeroes the unused bits of the last. It
// writes them to File if that is set, or else to Data.
type Packer struct {
	Tier kernel.Tier
	Len  int
	Data []byte
	File io.Writer

	cursor Cursor
}

// Write implements [Sink].
func (p *Packer) Write(words []uint64, offset int) error {
	if err := p.cursor.Advance(len(words), offset, p.Len); err != nil {
		return err
	}
	bits := min(64*len(words), p.Len-offset)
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
	n, err := p.File.Write(bytes)
	if err == nil && n != len(bytes) {
		return io.ErrShortWrite
	}
	return err
}

// Finish returns an error unless the Packer has taken all Len bits. Either way, it is then ready for
// another string.
func (p *Packer) Finish() error {
	err := p.cursor.Check(p.Len)
	p.cursor = Cursor{}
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
