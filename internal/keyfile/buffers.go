package keyfile

import (
	"encoding/binary"
	"io"
	"math/bits"
)

// sampleBytes is how much of a file its form is told from.
const sampleBytes = 64 << 10

// A window is a buffered reader whose buffer can be cleared.
type window struct {
	r          io.Reader
	buffer     []byte
	start, end int
	err        error
	beforeRead func() error // if not nil, called before a read that may block
	hurried    bool         // a short sample will do
	also       *window      // if not nil, it holds the same text decoded
}

func newWindow(r io.Reader) *window { return &window{r: r, buffer: make([]byte, 4*sampleBytes)} }

// peek returns the next n bytes, or fewer at the end or after an error.
func (w *window) peek(n int) []byte {
	if w.end-w.start < n {
		w.fill(n)
	}
	return w.buffer[w.start:min(w.end, w.start+n)]
}

// sample returns the start of the input.
func (w *window) sample() []byte {
	if !w.hurried {
		return w.peek(sampleBytes)
	}
	w.peek(256) // past any title
	return w.peek(min(sampleBytes, w.end-w.start))
}

func (w *window) fill(n int) {
	w.start, w.end = 0, copy(w.buffer, w.buffer[w.start:w.end])
	for w.end < n && w.err == nil {
		if w.beforeRead != nil {
			if w.err = w.beforeRead(); w.err != nil {
				return
			}
		}
		var got int
		got, w.err = w.r.Read(w.buffer[w.end:])
		w.end += got
	}
}

// rest returns all that is buffered, which is empty only at the end.
func (w *window) rest() []byte {
	w.peek(1)
	return w.buffer[w.start:w.end]
}

func (w *window) skip(n int) { w.start += n }

// failure returns the error that ended the input, unless that is its true end.
func (w *window) failure() error {
	if w.err == io.EOF {
		return nil
	}
	return w.err
}

func (w *window) clear() {
	if clear(w.buffer); w.also != nil {
		w.also.clear()
	}
}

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

// Watch returns a reader that tells progress, unless that is nil, what share of size bytes it has read.
func Watch(r io.Reader, size int64, progress func(done float64)) io.Reader {
	if progress == nil || size <= 0 {
		return r
	}
	return &watched{r: r, size: size, progress: progress}
}

type watched struct {
	r          io.Reader
	read, size int64
	progress   func(done float64)
}

func (w *watched) Read(b []byte) (int, error) {
	n, err := w.r.Read(b)
	w.read += int64(n)
	w.progress(min(1, float64(w.read)/float64(w.size)))
	return n, err
}
