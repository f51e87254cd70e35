package armor

import "io"

// A source is the input under all decoders. It ends early if they take too much without giving a byte of a file.
// It also keeps a failure to read, which they would mistake for damage.
type source struct {
	r    io.Reader
	left int
	err  error
}

func (s *source) Read(b []byte) (n int, err error) {
	if s.err == nil && s.isExhausted() {
		s.err = io.EOF
	}
	if s.err == nil {
		n, s.err = s.r.Read(b)
		s.left -= n
	}
	return n, s.err
}

func (s *source) isExhausted() bool { return s.left <= 0 }

// renew allows another gap.
func (s *source) renew() { s.left = maxMailGap }

// failure returns the error of reading, if there was one.
func (s *source) failure() error {
	if s.err == io.EOF {
		return nil
	}
	return s.err
}

// An embedded is a file that decoders take from a source.
type embedded struct {
	r      io.Reader
	source *source
}

func (e embedded) Read(b []byte) (int, error) {
	e.source.renew()
	n, err := e.r.Read(b)
	if err != nil && e.source.failure() != nil {
		return n, e.source.failure()
	}
	return n, err
}
