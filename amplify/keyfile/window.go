package keyfile

import (
	"io"

	"github.com/privamp/privamp/internal/sniff"
)

// A window is a buffered reader whose buffer can be cleared.
type window struct {
	r           io.Reader
	buffer      []byte
	start, end  int
	err         error
	beforeRead  func() error // if not nil, called before a read that may block
	shortSample bool         // sample does not wait for all of sniff.SampleBytes
	derived     *window      // if not nil, it holds what was taken from this one, and is cleared with it
	stop        func()       // if not nil, it ends the reader's work
}

func newWindow(r io.Reader) *window { return &window{r: r, buffer: make([]byte, 4*sniff.SampleBytes)} }

// derive returns a window on r, which reads from w.
func (w *window) derive(r io.Reader) *window {
	w.derived = newWindow(r)
	w.derived.shortSample = w.shortSample
	return w.derived
}

// peek returns the next n bytes, or fewer at the end or after an error.
func (w *window) peek(n int) []byte {
	if w.end-w.start < n {
		w.fill(n)
	}
	return w.buffer[w.start:min(w.end, w.start+n)]
}

// sample returns the start of the input.
func (w *window) sample() []byte {
	if !w.shortSample {
		return w.peek(sniff.SampleBytes)
	}
	w.peek(256) // past any title
	return w.peek(min(sniff.SampleBytes, w.end-w.start))
}

func (w *window) fill(n int) {
	w.end = copy(w.buffer, w.buffer[w.start:w.end])
	w.start = 0
	for w.end < n && w.err == nil {
		if w.beforeRead != nil {
			w.err = w.beforeRead()
			if w.err != nil {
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

// discard skips n bytes that need not be buffered, and returns how many of them the input lacked.
func (w *window) discard(n int64) (missing int64) {
	for n > 0 && len(w.rest()) > 0 {
		step := min(n, int64(len(w.rest())))
		w.skip(int(step))
		n -= step
	}
	return n
}

// failure returns the error that ended the input, or nil for io.EOF.
func (w *window) failure() error {
	if w.err == io.EOF {
		return nil
	}
	return w.err
}

func (w *window) clear() {
	if w.derived != nil {
		w.derived.clear()
	}
	if w.stop != nil {
		w.stop()
	}
	clear(w.buffer)
}
