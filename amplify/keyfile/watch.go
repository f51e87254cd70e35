package keyfile

import (
	"io"
	"io/fs"
)

// regularSize returns the size of r if that is a regular file, or else 0.
func regularSize(r io.Reader) int64 {
	file, ok := r.(interface{ Stat() (fs.FileInfo, error) })
	if !ok {
		return 0
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	return info.Size()
}

// watch returns a reader that calls progress, if not nil, with the fraction of size bytes read so far.
func watch(r io.Reader, size int64, progress func(done float64)) io.Reader {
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
