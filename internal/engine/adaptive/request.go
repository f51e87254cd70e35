package adaptive

import (
	"encoding/binary"
	"slices"

	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/engine/syndrome"
)

// These are part of the format.
const (
	probeDegrees  = 12  // the probe has parities of 2, 4, … 2^12 bits
	maxProbeWords = 255 // in all
	maxAnswers    = 24
)

// MaxRequestBytes returns the length of the longest request for a key.
func MaxRequestBytes(keyBits int) int { return max(probeDegrees, 2*syndrome.Frames(keyBits)) }

// A request is one of three kinds, which its place in the exchange decides.
type request struct {
	probe       []byte // first: the number of words of each degree
	base, mends int    // second: the rows of the LDPC code, and the errors that the BCH code can find
	more        []int  // later: how many more rows each frame is to have
}

func (q request) bytes() (b []byte) {
	if q.base > 0 {
		return append(binary.LittleEndian.AppendUint16(nil, uint16(q.base)), byte(q.mends))
	}
	for _, rows := range q.more {
		b = binary.LittleEndian.AppendUint16(b, uint16(rows))
	}
	return append(b, q.probe...)
}

// parse returns the next request, and whether it is valid. It may come from anyone.
func (p *parities) parse(b []byte) (q request, ok bool) {
	switch {
	case p.answers == 0 && len(b) == probeDegrees:
		return request{probe: b}, 0 < sum(b) && sum(b) <= maxProbeWords
	case p.answers == 1 && len(b) == 3:
		q = request{base: int(binary.LittleEndian.Uint16(b)), mends: int(b[2])}
		return q, ldpc.MinRows <= q.base && q.base <= p.maxRows() && 1 <= q.mends && q.mends <= bch.MaxErrors
	case p.answers >= 2 && p.answers < maxAnswers && len(b) == 2*p.Frames:
		for frame, rows := range p.rows {
			q.more = append(q.more, int(binary.LittleEndian.Uint16(b[2*frame:])))
			if rows+q.more[frame] > p.maxRows() {
				return q, false
			}
		}
		return q, slices.Max(q.more) > 0
	}
	return q, false
}

// maxRows returns the most that a frame can have.
func (p *parities) maxRows() int { return p.Columns - 1 }

// answerBytes returns the length of the answer to a valid request.
func (p *parities) answerBytes(q request) int {
	if q.base > 0 {
		return p.Frames * (4*q.base + bitstring.Bytes(bch.RemainderBits(ldpc.Lanes*p.Columns, q.mends)))
	}
	return 4 * (sum(q.probe) + sum(q.more))
}

func sum[T byte | int](numbers []T) (total int) {
	for _, n := range numbers {
		total += int(n)
	}
	return total
}
