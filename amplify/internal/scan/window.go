package scan

import (
	"io"

	"github.com/privamp/privamp/internal/sniff"
)

// A Window is a buffered reader whose buffer can be cleared.
type Window struct {
	r           io.Reader
	buffer      []byte
	Start, End  int
	Err         error
	BeforeRead  func() error // if not nil, called before a read that may block
	ShortSample bool         // sample does not wait for all of sniff.SampleBytes
	derived     *Window      // if not nil, it holds what was taken from this one, and is cleared with it
	Stop        func()       // if not nil, it ends the reader's work
}

func NewWindow(r io.Reader) *Window { return &Window{r: r, buffer: make([]byte, 4*sniff.SampleBytes)} }

// Derive returns a window on r, which reads from w.
func (w *Window) Derive(r io.Reader) *Window {
	w.derived = NewWindow(r)
	w.derived.ShortSample = w.ShortSample
	return w.derived
}

// Peek returns the next n bytes, or fewer at the end or after an error.
func (w *Window) Peek(n int) []byte {
	if w.End-w.Start < n {
		w.fill(n)
	}
	return w.buffer[w.Start:min(w.End, w.Start+n)]
}

// Sample returns the start of the input.
func (w *Window) Sample() []byte {
	if !w.ShortSample {
		return w.Peek(sniff.SampleBytes)
	}
	w.Peek(256) // past any title
	return w.Peek(min(sniff.SampleBytes, w.End-w.Start))
}

func (w *Window) fill(n int) {
	w.End = copy(w.buffer, w.buffer[w.Start:w.End])
	w.Start = 0
	for w.End < n && w.Err == nil {
		if w.BeforeRead != nil {
			w.Err = w.BeforeRead()
			if w.Err != nil {
				return
			}
		}
		var got int
		got, w.Err = w.r.Read(w.buffer[w.End:])
		w.End += got
	}
}

// Rest returns all that is buffered, which is empty only at the end.
func (w *Window) Rest() []byte {
	w.Peek(1)
	return w.buffer[w.Start:w.End]
}

func (w *Window) Skip(n int) { w.Start += n }

// Discard skips n bytes that need not be buffered, and returns how many of them the input lacked.
func (w *Window) Discard(n int64) (missing int64) {
	for n > 0 && len(w.Rest()) > 0 {
		step := min(n, int64(len(w.Rest())))
		w.Skip(int(step))
		n -= step
	}
	return n
}

// Failure returns the error that ended the input, or nil for io.EOF.
func (w *Window) Failure() error {
	if w.Err == io.EOF {
		return nil
	}
	return w.Err
}

func (w *Window) Clear() {
	if w.derived != nil {
		w.derived.Clear()
	}
	if w.Stop != nil {
		w.Stop()
	}
	clear(w.buffer)
}
