package work

import "io"

const (
	// BehindBytes is the size of each buffer of a [Behind].
	BehindBytes   = 128 << 10
	behindBuffers = 8
)

// A Behind is a writer whose caller goes on while another goroutine does the writing. An error comes
// back from a later Write, or from Close, which must always be called. It clears its buffers.
type Behind struct {
	current      []byte
	full, free   chan []byte
	failed, done chan struct{}
	err          error // set before failed is closed
}

// NewBehind returns a Behind that writes to w.
func NewBehind(w io.Writer) *Behind {
	b := &Behind{
		current: make([]byte, 0, BehindBytes),
		full:    make(chan []byte, behindBuffers),
		free:    make(chan []byte, behindBuffers),
		failed:  make(chan struct{}),
		done:    make(chan struct{}),
	}
	for range behindBuffers - 1 {
		b.free <- make([]byte, 0, BehindBytes)
	}
	go b.drain(w)
	return b
}

func (b *Behind) drain(w io.Writer) {
	defer close(b.done)
	for buffer := range b.full {
		if b.err == nil && len(buffer) > 0 {
			b.writeOut(w, buffer)
		}
		b.free <- buffer[:0]
	}
}

func (b *Behind) writeOut(w io.Writer, buffer []byte) {
	n, err := w.Write(buffer)
	if err == nil && n != len(buffer) {
		err = io.ErrShortWrite
	}
	if err != nil {
		b.err = err
		close(b.failed)
	}
}

// Write implements [io.Writer].
func (b *Behind) Write(p []byte) (int, error) {
	select {
	case <-b.failed:
		return 0, b.err
	default:
	}
	for rest := p; len(rest) > 0; {
		n := min(len(rest), cap(b.current)-len(b.current))
		b.current = append(b.current, rest[:n]...)
		rest = rest[n:]
		if len(b.current) == cap(b.current) {
			b.full <- b.current
			b.current = <-b.free
		}
	}
	return len(p), nil
}

// HasRoom reports whether a Write of up to [BehindBytes] would return at once.
func (b *Behind) HasRoom() bool { return len(b.free) > 0 }

// Close waits until all has been written, and returns the first error.
func (b *Behind) Close() error {
	b.full <- b.current
	close(b.full)
	<-b.done
	for range behindBuffers {
		buffer := <-b.free
		clear(buffer[:cap(buffer)])
	}
	return b.err
}
