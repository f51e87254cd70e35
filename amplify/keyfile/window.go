package keyfile

import "io"

// sampleBytes is how much of a file is examined to detect its form.
const sampleBytes = 64 << 10

// A window is a buffered reader whose buffer can be cleared.
type window struct {
	r           io.Reader
	buffer      []byte
	start, end  int
	err         error
	beforeRead  func() error // if not nil, called before a read that may block
	shortSample bool         // sample does not wait for all of sampleBytes
	decoded     *window      // if not nil, it holds the same text as ASCII, and is cleared with this one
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
	if !w.shortSample {
		return w.peek(sampleBytes)
	}
	w.peek(256) // past any title
	return w.peek(min(sampleBytes, w.end-w.start))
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

// failure returns the error that ended the input, or nil for io.EOF.
func (w *window) failure() error {
	if w.err == io.EOF {
		return nil
	}
	return w.err
}

func (w *window) clear() {
	clear(w.buffer)
	if w.decoded != nil {
		w.decoded.clear()
	}
}
