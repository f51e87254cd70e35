package otp

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/internal/system/safefile"
)

// HandOver spends all of an unused pad, for another use than messages, such as a key store. The other party must do the
// same with its copy, which must be unused too.
//
// While the pad is locked, prepare copies its bytes, but must not let the copy be used yet. HandOver then records the
// pad as spent, calls publish, and zeroes the pad. An error from publish must mean that the copy is gone, and the pad
// is then unused again. A crash between the record and publish loses the pad.
func (p *Pad) HandOver(ctx context.Context, prepare func(pad *io.SectionReader) error, publish func() error) error {
	t, err := p.begin(ctx)
	if err != nil {
		return err
	}
	defer t.end()
	if err := cmp.Or(p.checkAdopted(t.state), t.checkUnused()); err != nil {
		return err
	}
	if err := prepare(io.NewSectionReader(t.file, 0, t.state.PadBytes)); err != nil {
		return err
	}
	undo, err := t.reserve(t.state.Whole(), senders.Layout{PadBytes: t.state.PadBytes, IsHandedOver: true})
	if err != nil {
		return err
	}
	unused := *t.state
	return safefile.Uninterrupted(func() error {
		t.state.SpendAll()
		err := t.record(t.state.Whole())
		if err == nil {
			err = publish()
		}
		if err != nil {
			undo()
			t.state = &unused
			t.record(padstate.Range{}) // if this fails too, the pad stays spent
			return err
		}
		return afterwards(t.zero())
	})
}

// finishHandOver zeroes a pad for which a crash has cut that short. Nothing else would, since it is of no more use.
func (p *Pad) finishHandOver(s *padstate.State) {
	if s.Unzeroed != s.Whole() {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Second) // whoever keeps the lock is doing it
	defer cancel()
	if t, err := p.begin(ctx); err == nil {
		t.end()
	}
}

// checkUnused looks at the bytes too, since the state may be older than they are.
func (t *transaction) checkUnused() error {
	const advice = "Both parties need a new pad for this. " +
		"If the other party has handed over its copy, it must not use that."
	switch {
	case t.state.ReceiveOnly:
		err := diag.Errorf(ErrInvalid, "%s can only receive, since another copy may have used its bytes", t.path)
		return diag.Advise(err, "Use that copy, if it is unused, or else a new pad.")
	case t.state.IsAllSpent():
		return diag.Advise(diag.Errorf(ErrInvalid, "%s is spent, by messages or by a store", t.path), "Use a new pad.")
	case !t.state.IsUnused():
		return diag.Advise(diag.Errorf(ErrInvalid, "%s has been used for a message or a tag", t.path), advice)
	}
	buffer := make([]byte, min(t.state.PadBytes, chunkBytes))
	defer clear(buffer)
	for at := int64(0); at < t.state.PadBytes; at += chunkBytes {
		if err := cmp.Or(t.ctx.Err(), t.read(buffer[:min(chunkBytes, t.state.PadBytes-at)], at)); err != nil {
			return err
		}
	}
	return nil
}
