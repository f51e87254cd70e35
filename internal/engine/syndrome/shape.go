package syndrome

import (
	"errors"

	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/ldpc"
)

// The limits of a shape.
const (
	MinKeyBits = 256
	RateUnit   = 1_000_000_000 // stands for a rate of 1
	MinRate    = RateUnit / 10_000
	MaxRate    = RateUnit / 100 * 11
)

// groupFrames is the most frames whose bits are interleaved.
const groupFrames = 16

// A Shape is all that determines the codes, but for their seed.
type Shape struct {
	KeyBits int
	// Rate is that of the errors that it is made for, in [RateUnit]. Only the decoder uses it.
	Rate int
	// Rows is the number of words in the LDPC syndrome of a frame. With 0 there is no such code, and with as
	// many as the frame has columns, the syndrome is the frame itself.
	Rows int
	// Mends is the number of errors that the BCH code of a frame can find. With 0 there is no such code.
	Mends int
}

// Check returns an error if a shape, which may come from anyone, is not one that can be used.
func (s Shape) Check() error {
	if s.KeyBits < MinKeyBits || s.Rate < MinRate || s.Rate > MaxRate {
		return errors.New("its error correction is for a key or a rate that is out of range")
	}
	hasRows := s.Rows == s.columns() || ldpc.MinRows <= s.Rows && s.Rows < min(s.columns(), 1<<16)
	if s.Mends < 0 || s.Mends > bch.MaxErrors || !hasRows && (s.Rows != 0 || s.Mends == 0) {
		return errors.New("its error correction has an impossible size")
	}
	return nil
}

// frames returns their number. Longer keys have longer frames, since each must fail more rarely.
func (s Shape) frames() int {
	if s.KeyBits < 1<<25 {
		return max(1, s.KeyBits>>20)
	}
	return s.KeyBits / (3 << 19)
}

// frameBits returns the length of each frame. The key is filled up with zeros to fit.
func (s Shape) frameBits() int { return 64 * bitstring.Words((s.KeyBits+s.frames()-1)/s.frames()) }

func (s Shape) columns() int { return s.frameBits() / ldpc.Lanes }
func (s Shape) groups() int  { return (s.frames() + groupFrames - 1) / groupFrames }

// group returns the first frame of a group, and how many it has.
func (s Shape) group(i int) (first, frames int) {
	first = i * s.frames() / s.groups()
	return first, (i+1)*s.frames()/s.groups() - first
}

func (s Shape) hasLDPC() bool { return 0 < s.Rows && s.Rows < s.columns() }

// frameBytes returns the length of a frame's syndrome.
func (s Shape) frameBytes() int {
	return 4*s.Rows + bitstring.Bytes(bch.RemainderBits(s.frameBits(), s.Mends))
}

// Bits returns the length of the whole syndrome, which is whole bytes.
func (s Shape) Bits() int { return 8 * s.frames() * s.frameBytes() }

// Bytes returns the memory for the first party's work, and what each thread adds for the second's.
func (s Shape) Bytes() (shared, perDecoder int64) {
	frames := min(groupFrames, s.frames())
	shared = int64(frames)*int64(2*s.frameBits()/8+s.frameBytes()) + 8*int64(s.columns())
	perDecoder = 2 * int64(s.frameBits()/8)
	if s.hasLDPC() {
		const bytesPerEdge = 14 // in the code and its schedule
		edges := ldpc.MaxEdges(s.columns(), s.Rows)
		shared += bytesPerEdge * int64(edges)
		perDecoder += ldpc.DecoderBytes(s.columns(), edges)
	}
	return shared, perDecoder
}
