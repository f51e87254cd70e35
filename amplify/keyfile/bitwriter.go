package keyfile

import (
	"encoding/binary"
	"io"

	"github.com/privamp/privamp/internal/sniff"
)

// A bitWriter packs bits into bytes. It keeps its first error.
type bitWriter struct {
	w        io.Writer
	lsbFirst bool
	buffer   []byte
	pending  uint // the last total%8 bits, at its low end
	total    int64
	err      error
	start    keyStart
}

func newBitWriter(w io.Writer, lsbFirst bool) *bitWriter {
	return &bitWriter{w: w, lsbFirst: lsbFirst, buffer: make([]byte, 0, sniff.SampleBytes)}
}

// put appends the n ≤ 8 bits of value, most significant first.
func (b *bitWriter) put(value, n uint) {
	have := uint(b.total&7) + n
	b.pending = b.pending<<n | value
	b.total += int64(n)
	if have >= 8 {
		b.buffer = append(b.buffer, byte(b.pending>>(have-8)))
		if len(b.buffer) == cap(b.buffer) {
			b.flush()
		}
	}
}

// putWide is put for 1 ≤ n ≤ 64. It stores a whole word, and keeps as many bytes of it as are complete.
func (b *bitWriter) putWide(value uint64, n uint) {
	if cap(b.buffer)-len(b.buffer) <= 8 {
		b.flush()
	}
	have := uint(b.total & 7)
	end := len(b.buffer)
	binary.BigEndian.PutUint64(b.buffer[end:end+8], uint64(b.pending)<<56<<(8-have)|value<<((64-n)&63)>>have)
	b.buffer = b.buffer[:end+int(have+n)/8]
	b.pending = b.pending<<n | uint(value)
	b.total += int64(n)
}

// dropBuffered forgets the bits that have not been written yet.
func (b *bitWriter) dropBuffered() {
	b.total -= 8 * int64(len(b.buffer))
	b.buffer = b.buffer[:0]
	b.dropPending()
}

// dropPending forgets the bits past the last whole byte.
func (b *bitWriter) dropPending() { b.total &^= 7 }

// write appends whole bytes, which it may change.
func (b *bitWriter) write(bytes []byte) {
	b.flush()
	b.total += 8 * int64(len(bytes))
	b.emit(bytes)
}

func (b *bitWriter) emit(bytes []byte) {
	if b.lsbFirst {
		mirror(bytes)
	}
	b.start.add(bytes)
	if b.err == nil && len(bytes) > 0 {
		_, b.err = b.w.Write(bytes)
	}
}

func (b *bitWriter) flush() error {
	b.emit(b.buffer)
	b.buffer = b.buffer[:0]
	return b.err
}

// finish is flush, but also writes a last partial byte, padded with zeros.
func (b *bitWriter) finish() error {
	if have := b.total & 7; have > 0 {
		b.buffer = append(b.buffer, byte(b.pending<<(8-have)))
	}
	return b.flush()
}

func (b *bitWriter) clear() {
	clear(b.buffer[:cap(b.buffer)])
	clear(b.start.held)
	b.pending = 0
}
