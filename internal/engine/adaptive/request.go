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
	probeDegrees = 12 // the probe has rows of 2, 4, … 2^12 edges
	maxAnswers   = 24
)

func probeDegree(i int) int { return 2 << i }

// MaxRequestBytes returns the length of the longest request for a key.
func MaxRequestBytes(keyBits int) int { return max(probeDegrees, 2*syndrome.Frames(keyBits)) }

// A request is one of three kinds, which its place in the exchange decides.
type request struct {
	more  []int // how many more rows each frame is to have
	probe []int // in the first, the degrees of those rows
	mends int   // in the second, the errors that the BCH code can find
}

func codeRequest(rows, mends int) []byte {
	return append(binary.LittleEndian.AppendUint16(nil, uint16(rows)), byte(mends))
}

func splitRequest(more []int) (b []byte) {
	for _, rows := range more {
		b = binary.LittleEndian.AppendUint16(b, uint16(rows))
	}
	return b
}

// parse returns the next request, and whether it is valid. It may come from anyone.
func (p *parities) parse(b []byte) (q request, ok bool) {
	switch {
	case p.answers == 0 && len(b) == probeDegrees:
		for i, count := range b {
			q.probe = append(q.probe, slices.Repeat([]int{probeDegree(i)}, int(count))...)
		}
		q.more = slices.Repeat([]int{len(q.probe)}, p.Frames)
		ok = sum(q.probe) <= p.Columns
	case p.answers == 1 && len(b) == 3:
		q.more = slices.Repeat([]int{int(binary.LittleEndian.Uint16(b))}, p.Frames)
		q.mends = int(b[2])
		ok = q.more[0] >= ldpc.MinRows && 1 <= q.mends && q.mends <= bch.MaxErrors
	case p.answers >= 2 && p.answers < maxAnswers && len(b) == 2*p.Frames:
		for pair := range slices.Chunk(b, 2) {
			q.more = append(q.more, int(binary.LittleEndian.Uint16(pair)))
		}
		ok = true
	}
	for frame, more := range q.more {
		ok = ok && p.rows[frame]+more <= p.maxRows()
	}
	return q, ok && sum(q.more) > 0
}

// maxRows returns the most that a frame can have.
func (p *parities) maxRows() int { return p.Columns - 1 }

// parts cuts the answer to a valid request into those of the frames.
func (p *parities) parts(answer []byte, q request) (parts [][]byte) {
	remainderBytes := (len(answer) - 4*sum(q.more)) / p.Frames
	for _, more := range q.more {
		size := 4*more + remainderBytes
		parts = append(parts, answer[:size])
		answer = answer[size:]
	}
	return parts
}

// answerBytes returns the length of the answer to a valid request.
func (p *parities) answerBytes(q request) int {
	return 4*sum(q.more) + p.Frames*bitstring.Bytes(bch.RemainderBits(ldpc.Lanes*p.Columns, q.mends))
}

func sum(numbers []int) (total int) {
	for _, n := range numbers {
		total += n
	}
	return total
}
