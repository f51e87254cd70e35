package keyfile

import (
	"encoding/binary"
	"io"
	"math/bits"
)

// A bitWriter packs bits into bytes. It keeps its first error.
type bitWriter struct {
	w        io.Writer
	lsbFirst bool
	buffer   []byte
	pending  uint // the last total%8 bits, at its low end
	total    int64
	err      error
}

func newBitWriter(w io.Writer, lsbFirst bool) *bitWriter {
	return &bitWriter{w: w, lsbFirst: lsbFirst, buffer: make([]byte, 0, sampleBytes)}
}

// put appends the n ≤ 8 bits of value, most significant first.
func (b *bitWriter) put(value, n uint) {
	have := uint(b.total&7) + n
	if b.pending, b.total = b.pending<<n|value, b.total+int64(n); have >= 8 {
		if b.buffer = append(b.buffer, byte(b.pending>>(have-8))); len(b.buffer) == cap(b.buffer) {
			b.flush()
		}
	}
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
	if b.err == nil && len(bytes) > 0 {
		_, b.err = b.w.Write(bytes)
	}
}

func (b *bitWriter) flush() error {
	b.emit(b.buffer)
	b.buffer = b.buffer[:0]
	return b.err
}

// finish also writes a last byte that is not whole.
func (b *bitWriter) finish() error {
	if have := b.total & 7; have > 0 {
		b.buffer = append(b.buffer, byte(b.pending<<(8-have)))
	}
	return b.flush()
}

func (b *bitWriter) clear() {
	clear(b.buffer[:cap(b.buffer)])
	b.pending = 0
}

// mirror reverses the bits of each byte, without the table that bits.Reverse8 uses.
func mirror(b []byte) {
	for ; len(b) >= 8; b = b[8:] {
		binary.BigEndian.PutUint64(b, bits.Reverse64(binary.LittleEndian.Uint64(b)))
	}
	for i := range b {
		b[i] = byte(bits.Reverse64(uint64(b[i])) >> 56)
	}
}

type mirrored struct{ r io.ReaderAt }

func (m mirrored) ReadAt(b []byte, offset int64) (int, error) {
	n, err := m.r.ReadAt(b, offset)
	mirror(b[:n])
	return n, err
}

func ordered(r io.ReaderAt, lsbFirst bool) io.ReaderAt {
	if lsbFirst {
		return mirrored{r}
	}
	return r
}
