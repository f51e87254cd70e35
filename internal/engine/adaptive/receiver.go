package adaptive

import (
	"context"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/engine/poly"
	"github.com/privamp/privamp/internal/engine/syndrome"
	"github.com/privamp/privamp/internal/system/work"
)

// A Receiver is the end that finds the errors. Its time, addresses and requests depend on them, and not on the key.
type Receiver struct {
	own      *parities // in which a frame's errors replace its columns, once they are found
	hint     estimate
	next     request
	probe    evidence
	frames   []frame
	decoders [maxThreads]*ldpc.Decoder
	errors   []byte // or nil until all are found
	err      error  // which has ended the exchange
}

// A frame is what is known of one's errors.
type frame struct {
	folded   syndrome.FrameSyndrome // the sum of both ends' answers
	evidence evidence               // of its rows as they now stand
	estimate estimate               // of its group
	failures int
	isFound  bool
}

var errUnasked = errors.New("the syndrome is not of the length that was requested")

// NewReceiver copies a key of ⌈KeyBits/8⌉ bytes.
func NewReceiver(c Config, key []byte, hint Hint) *Receiver {
	r := &Receiver{own: newParities(c, key), hint: hint.estimate()}
	r.frames = make([]frame, r.own.Frames)
	r.next = request{probe: chooseProbe(c.KeyBits, r.hint)}
	return r
}

// Request returns the next one, and the length of its answer. It is nil once the errors are found.
func (r *Receiver) Request() (request []byte, answerBytes int) {
	if r.errors != nil {
		return nil, 0
	}
	return r.next.bytes(), r.own.answerBytes(r.next)
}

// Take takes the answer to the request, and gives [ErrTooMany] if it gives up. Any error ends the exchange.
func (r *Receiver) Take(ctx context.Context, answer []byte) error {
	if r.err == nil {
		r.err = r.take(r.own.newJob(ctx), answer)
	}
	return r.err
}

func (r *Receiver) take(job *work.Job, answer []byte) error {
	if r.errors != nil || len(answer) != r.own.answerBytes(r.next) {
		return errUnasked
	}
	difference, err := r.own.answer(job, r.next)
	if err != nil {
		return err
	}
	defer clear(difference)
	subtle.XORBytes(difference, difference, answer)
	if r.next.probe != nil {
		return r.takeProbe(difference)
	}

	r.takeRows(difference)
	if err := r.estimateGroups(); err != nil {
		return err
	}
	r.decode(job)
	if err := job.Err(); err != nil {
		return err
	}
	if slices.ContainsFunc(r.frames, func(f frame) bool { return !f.isFound }) {
		return r.askForMore()
	}
	r.errors = r.own.Scatter(r.own.newJob(context.Background()), r.own.columns)
	return nil
}

func (r *Receiver) takeProbe(difference []byte) error {
	for i, count := range r.next.probe {
		for range count {
			r.probe.addWord(probeDegree(i), binary.LittleEndian.Uint32(difference))
			difference = difference[4:]
		}
	}
	e := r.probe.estimate().with(r.hint)
	rows := chooseBase(r.own.Columns, e)
	r.next = request{base: rows, mends: syndrome.MendsFor(rows)}
	return nil
}

// takeRows adds to the syndrome of each frame that has more rows, and counts its odd checks again.
func (r *Receiver) takeRows(difference []byte) {
	frameBytes := len(difference) / len(r.frames)
	degrees := map[int][]uint32{} // for each number of rows
	for i, rows := range r.own.rows {
		f := &r.frames[i]
		had := len(f.folded.Rows)
		if rows == had {
			continue
		}
		added, size := syndrome.FrameSyndrome{}, 4*(rows-had)
		if had == 0 {
			f.folded.Rows = make([]uint32, 0, r.own.maxRows()) // so that growing leaves no copy
			f.folded.Remainder = make(poly.Words, (frameBytes-size+7)/8)
			added.Remainder, size = f.folded.Remainder, frameBytes
		}
		f.folded.Rows = f.folded.Rows[:rows]
		added.Rows = f.folded.Rows[had:]
		added.Add(difference[:size])
		difference = difference[size:]

		if degrees[rows] == nil {
			degrees[rows] = r.own.code(rows).LDPC.Degrees()
		}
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
		if len(r.own.Groups) == 1 {
			pooled = slices.Clone(r.probe)
		}
		for _, f := range r.frames[g.First:g.End] {
			for _, t := range f.evidence {
				pooled.add(t)
			}
		}
		e := pooled.estimate().with(r.hint)
		if e.less(0) > maxRate+0.02 {
			return ErrTooMany
		}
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
		code := r.own.code(rows)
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

func (r *Receiver) askForMore() error {
	more := make([]int, len(r.frames))
	for i, f := range r.frames {
		if f.isFound {
			continue
		}
		rows := r.own.rows[i]
		more[i] = min(r.own.maxRows(), chooseRows(r.own.Columns, rows, f.failures, f.estimate)) - rows
		if more[i] == 0 || r.own.answers == maxAnswers {
			return ErrTooMany
		}
	}
	r.next = request{more: more}
	return nil
}

// Errors returns the string that turns the key into the sender's, and its weight, once [Receiver.Request] gives nil.
// They are valid until Clear. They can be wrong, rarely, so confirm the key.
func (r *Receiver) Errors() (errors []byte, count int) {
	for _, b := range r.errors {
		count += bits.OnesCount8(b)
	}
	return r.errors, count
}

// Clear zeroes the copy of the key, and all that shows where its errors are. The receiver then takes no more.
func (r *Receiver) Clear() {
	r.own.clear()
	for _, f := range r.frames {
		f.folded.Clear()
	}
	for _, d := range r.decoders {
		if d != nil {
			d.Clear()
		}
	}
	clear(r.errors)
	r.err = errUnasked
}
