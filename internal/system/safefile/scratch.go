package safefile

import (
	"crypto/rand"
	"io"
	"os"
	"path/filepath"
)

// Scratch returns a private file in a folder, which is never to be published.
func Scratch(folder string) (*File, error) {
	f, err := start(filepath.Join(folder, "(scratch file)"), rand.Text()[:12], Secret)
	if err == nil {
		f.scratch = true
	}
	return f, err
}

// Drain reads a scratch file for the last time, and gives its space back as it goes.
func (f *File) Drain() io.Reader { return &drain{file: f.file} }

type drain struct {
	file *os.File
	read int64
}

func (d *drain) Read(b []byte) (int, error) {
	const step = 16 << 20
	n, err := d.file.ReadAt(b, d.read)
	d.read += int64(n)
	if d.read%step < int64(n) { // this read crossed a multiple of step
		release(d.file, d.read/step*step)
	}
	return n, err
}
