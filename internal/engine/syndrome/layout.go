package syndrome

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/system/work"
)

// A Layout deals a key that is in memory out to frames, as a [Code] does, for callers that have codes of their own.
type Layout struct {
	Frames, Columns int
	Groups          []Group
	keyBits         int
}

// A Group is a range of frames, which share a stretch of the key.
type Group struct {
	First, End int
	deal       *deal
}

// Frames returns their number in a key.
func Frames(keyBits int) int { return Shape{KeyBits: keyBits}.frames() }

// NewLayout returns the one that a generator's next numbers give.
func NewLayout(keyBits int, random *ldpc.Random) *Layout {
	s := Shape{KeyBits: keyBits}
	l := &Layout{Frames: s.frames(), Columns: s.columns(), keyBits: keyBits}
	order := newOrder(l.Columns, random)
	for i := range s.groups() {
		first, frames := s.group(i)
		l.Groups = append(l.Groups, Group{First: first, End: first + frames, deal: order.deal(frames)})
	}
	return l
}

// Gather returns the columns of each frame in turn. Its time and addresses do not depend on the key.
func (l *Layout) Gather(job *work.Job, tier kernel.Tier, key []byte) []uint32 {
	columns := make([]uint32, l.Frames*l.Columns)
	filled := make([]byte, 4*len(columns))
	defer clear(filled)
	copy(filled, key[:bitstring.Bytes(l.keyBits)])
	bitstring.Truncate(filled, l.keyBits)
	for _, g := range l.Groups {
		from, to := g.First*l.Columns, g.End*l.Columns
		g.deal.gather(job, tier, columns[from:to], filled[4*from:4*to])
	}
	return columns
}

// Scatter undoes Gather. Its time and addresses depend on the bits that are set.
func (l *Layout) Scatter(job *work.Job, columns []uint32) []byte {
	filled := make([]byte, 4*len(columns))
	job.Each(len(l.Groups), 0, func(_, i int) error {
		g := l.Groups[i]
		for f := g.First; f < g.End; f++ {
			frame{g.deal, f - g.First}.scatter(filled[4*g.First*l.Columns:], columns[f*l.Columns:])
		}
		return nil
	})
	bitstring.Truncate(filled, l.keyBits)
	return filled[:bitstring.Bytes(l.keyBits)]
}
