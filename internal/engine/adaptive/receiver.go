package adaptive

import (
	"context"
	"crypto/subtle"
	"errors"
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/system/work"
)

// A Receiver is the end that finds the errors. Its time, addresses and requests depend on them, and not on the key.
type Receiver struct {
	own      *parities // in which a frame's errors replace its columns, once they are found
	hint     estimate
	next     []byte // the request
	frames   []frame
	decoders [maxThreads]*ldpc.Decoder
	errors   []byte // or nil until all are found
	err      error  // which has ended the exchange
}

var errUnasked = errors.New("no syndrome of this length was requested")

// NewReceiver copies a key of ⌈KeyBits/8⌉ bytes.
func NewReceiver(c Config, key []byte, hint Hint) *Receiver {
	r := &Receiver{own: newParities(c, key), hint: hint.estimate()}
	r.frames = make([]frame, r.own.Frames)
	r.next = chooseProbe(r.own.Columns, r.own.Groups[0].End, r.hint)
	return r
}

// Request returns the next one, and the length of its answer. It is nil once the errors are found.
func (r *Receiver) Request() (request []byte, answerBytes int) {
	if r.errors != nil {
		return nil, 0
	}
	q, _ := r.own.parse(r.next)
	return slices.Clone(r.next), r.own.answerBytes(q)
}

// Take takes the answer to the request, and gives [ErrTooMany] if it gives up. Any error ends the exchange.
func (r *Receiver) Take(ctx context.Context, answer []byte) error {
	if r.err == nil {
		r.err = r.take(r.own.newJob(ctx), answer)
	}
	return r.err
}

func (r *Receiver) take(job *work.Job, answer []byte) error {
	q, ok := r.own.parse(r.next)
	if !ok || len(answer) != r.own.answerBytes(q) {
		return errUnasked
	}
	difference, err := r.own.answer(job, q)
	if err != nil {
		return err
	}
	defer clear(difference)
	subtle.XORBytes(difference, difference, answer)
	r.takeRows(r.own.parts(difference, q))
	if err := r.estimateGroups(); err != nil {
		return err
	}
	if q.probe != nil {
		r.askForCode()
		return nil
	}

	r.decode(job)
	if err := job.Err(); err != nil {
		return err
	}
	if slices.ContainsFunc(r.frames, func(f frame) bool { return !f.isFound }) {
		return r.askForMore()
	}
	r.errors = r.own.Scatter(r.own.newJob(context.Background()), r.own.columns)
	r.next = nil
	return nil
}

// askForCode suits the group with the lowest rate, since rows cannot be taken back. But a code that is split many
// times over is a poor one, so it has at least a third of the rows that the highest rate needs.
func (r *Receiver) askForCode() {
	var wanted []int
	for _, g := range r.own.Groups {
		wanted = append(wanted, chooseBase(r.own.Columns, r.frames[g.First].estimate))
	}
	rows := max(slices.Min(wanted), slices.Max(wanted)/3)
	rows = max(ldpc.MinRows, rows-r.own.rows[0])
	r.next = codeRequest(rows, chooseMends(rows))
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
	r.next = splitRequest(more)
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
		clear(f.evidence)
	}
	for _, d := range r.decoders {
		if d != nil {
			d.Clear()
		}
	}
	clear(r.errors)
	r.err = errUnasked
}
