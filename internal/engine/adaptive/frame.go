package adaptive

import (
	"slices"

	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/engine/poly"
	"github.com/privamp/privamp/internal/engine/syndrome"
	"github.com/privamp/privamp/internal/system/work"
)

// A frame is what is known of one's errors.
type frame struct {
	folded   syndrome.FrameSyndrome // the sum of both ends' answers
	evidence evidence               // of its rows as they now stand
	estimate estimate               // of its group
	failures int
	isFound  bool
}

// takeRows adds to the syndrome of each frame that has more rows, and counts its odd checks again.
func (r *Receiver) takeRows(parts [][]byte) {
	degrees := map[int][]uint32{} // for each number of rows
	for i, rows := range r.own.rows {
		if len(parts[i]) == 0 {
			continue
		}
		if degrees[rows] == nil {
			degrees[rows] = r.own.code(rows).Degrees()
		}
		f := &r.frames[i]
		had := len(f.folded.Rows)
		grown := append(make([]uint32, 0, rows), f.folded.Rows...)[:rows]
		clear(f.folded.Rows)
		f.folded.Rows = grown
		if remainderBytes := len(parts[i]) - 4*(rows-had); remainderBytes > 0 {
			f.folded.Remainder = make(poly.Words, (remainderBytes+7)/8)
		}
		syndrome.FrameSyndrome{Rows: grown[had:], Remainder: f.folded.Remainder}.Add(parts[i])

		words := r.unfolded(f)
		f.evidence = f.evidence[:0]
		for row, word := range words {
			f.evidence.addWord(int(degrees[rows][row]), word)
		}
		clear(words)
	}
}

func (r *Receiver) unfolded(f *frame) []uint32 {
	words := slices.Clone(f.folded.Rows)
	r.own.ladder.Unfold(words)
	return words
}

// estimateGroups pools the evidence of each group, whose frames have nearly equal shares of its errors.
func (r *Receiver) estimateGroups() error {
	for _, g := range r.own.Groups {
		var pooled evidence
		for _, f := range r.frames[g.First:g.End] {
			for _, t := range f.evidence {
				pooled.add(t)
			}
		}
		if pooled.exceeds(maxRate) {
			return ErrTooMany
		}
		e := pooled.estimate().with(r.hint)
		for i := g.First; i < g.End; i++ {
			r.frames[i].estimate = e
		}
	}
	return nil
}

// decode tries the frames that may have enough rows. Those with equally many share a schedule.
func (r *Receiver) decode(job *work.Job) {
	ready := map[int][]int{}
	for i, f := range r.frames {
		if rows := r.own.rows[i]; !f.isFound && (f.failures > 0 || isWorthTrying(r.own.Columns, rows, f.estimate)) {
			ready[rows] = append(ready[rows], i)
		}
	}
	for rows, frames := range ready {
		code := &syndrome.FrameCode{Tier: r.own.Tier, Words: rows, LDPC: r.own.code(rows), BCH: r.own.bch}
		schedule := code.LDPC.Schedule()
		job.Each(len(frames), 0, func(thread, i int) error {
			if r.decoders[thread] == nil {
				r.decoders[thread] = schedule.NewDecoder(r.own.Tier)
			}
			r.decoders[thread].Use(schedule)
			r.decodeFrame(r.decoders[thread], code, frames[i])
			return nil
		})
	}
}

func (r *Receiver) decodeFrame(d *ldpc.Decoder, code *syndrome.FrameCode, i int) {
	f := &r.frames[i]
	s := syndrome.FrameSyndrome{Rows: r.unfolded(f), Remainder: f.folded.Remainder}
	defer clear(s.Rows)
	guess := make([]uint32, r.own.Columns)
	defer clear(guess)
	d.Start(f.estimate.rate, nil)
	if f.isFound = code.Decode(d, guess, s, newPatience()); f.isFound {
		copy(r.own.columnsOf(i), guess)
	} else {
		f.failures++
	}
}
