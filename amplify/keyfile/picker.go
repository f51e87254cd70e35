package keyfile

import (
	"cmp"
	"io"
	"iter"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// A picker takes the key's values out of a table or of JSON, and presents them as plain text with one
// value on each line. The function that picks runs as a coroutine of whoever reads that text.
type picker struct {
	room   []byte // of the Read in progress
	filled int
	yield  func(struct{}) bool
	resume func() (struct{}, bool)
	err    error
}

// pick returns a window on the text that f puts.
func pick(in *scan.Window, f func(*picker) error) *scan.Window {
	p := new(picker)
	values := in.Derive(p)
	p.resume, values.Stop = iter.Pull(func(yield func(struct{}) bool) {
		p.yield = yield
		err := f(p)
		p.err = cmp.Or(in.Failure(), err)
	})
	in.BeforeRead = p.pause // so that a stream's output does not wait for its next input
	return values
}

func (p *picker) Read(b []byte) (int, error) {
	p.room, p.filled = b, 0
	_, more := p.resume()
	if !more {
		return p.filled, cmp.Or(p.err, io.EOF)
	}
	return p.filled, nil
}

// put appends a character of a value. A '#' would hide the rest of it, so it becomes an invalid one.
func (p *picker) put(c byte) {
	if p.room == nil {
		return
	}
	p.room[p.filled] = c | byte(sniff.Is(c, '#')<<7)
	p.filled++
	if p.filled == len(p.room) {
		p.pause()
	}
}

// pause lets the Read return. It gives an error if no other will follow.
func (p *picker) pause() error {
	if p.room == nil || !p.yield(struct{}{}) {
		p.room = nil
		return io.ErrClosedPipe
	}
	return nil
}
