package keyfile

import "io"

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
