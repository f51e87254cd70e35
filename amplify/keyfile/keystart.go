package keyfile

import "github.com/privamp/privamp/internal/sniff"

// A keyStart keeps the first rows of a decoded key, to look for bits that never change.
type keyStart struct {
	rowBits int64 // as the decoder has found it, or 0
	held    []byte
}

func (s *keyStart) add(decoded []byte) {
	const enoughRows, maxBytes = 256, 1 << 20
	if s.held == nil && len(decoded) > 0 {
		size := max(sniff.SampleBytes, min(s.rowBits, maxBytes)*enoughRows/8)
		s.held = make([]byte, 0, min(size, maxBytes)) // so that it never moves, and leaves no copies
	}
	s.held = append(s.held, decoded[:min(len(decoded), cap(s.held)-len(s.held))]...)
}

func (s *keyStart) doubt() sniff.Doubt {
	return sniff.StuckDoubt(s.held, int(min(s.rowBits, 8*int64(len(s.held)))))
}
