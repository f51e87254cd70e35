package otp

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A mail may quote earlier messages of both parties, above or below the new one. Each block is treated as if it
// had come alone, until one opens.

// maxBlocks bounds the messages that are looked at in one input, so that an endless one is refused.
const maxBlocks = 1000

// A thread is the messages of one input.
type thread struct {
	*Pad
	ctx     context.Context
	file    *armor.File
	state   *padstate.State // as it was before the current block
	current header          // zero if the current block has none
	blocks  int
	spent   []header // of the blocks that were refused for their spent bytes
}

// openNew opens the first block that can be opened. If there is none, it returns the refusal that matters most.
func (t *thread) openNew(dst io.Writer) (Header, error) {
	out := &output{dst: dst}
	var refused Header
	var refusal error
	for {
		h, err := t.openCurrent(out)
		if err == nil {
			t.warnOfPassed(refusal)
		}
		if out.isTouched || !isRefusal(err) {
			return h, err
		}
		err = t.compareWithEarlier(err)
		if refusal == nil || weight(err) > weight(refusal) {
			refused, refusal = h, err
		}
		err = t.next()
		if errors.Is(err, armor.ErrNotFound) {
			return refused, t.adviseOnRest(t.adviseOnRead(refusal))
		}
		if err != nil {
			return Header{}, err
		}
	}
}

func (t *thread) openCurrent(dst io.Writer) (Header, error) {
	if err := t.readHeader(); err != nil {
		return Header{}, err
	}
	return t.decrypt(t.ctx, dst, t.state, t.current, t.file.Reader)
}

func (t *thread) readHeader() (err error) {
	t.current, err = readHeader(t.file, kindMessage)
	if err == nil {
		t.state, err = t.load()
	}
	return err
}

// next goes on to the next block, or returns [armor.ErrNotFound].
func (t *thread) next() error {
	t.blocks++
	if t.blocks == maxBlocks {
		return armor.ErrNotFound
	}
	var restBytes int64
	if t.state != nil {
		restBytes = min(t.current.length, t.state.PadBytes) // no true message for this pad is longer
	}
	return t.file.Next(t.ctx, restBytes+tagBytes)
}

// compareWithEarlier finds two different messages on the same spent bytes. Only one of them can have been opened.
func (t *thread) compareWithEarlier(refusal error) error {
	if !errors.Is(refusal, errReadAlready) {
		return refusal
	}
	h := t.current
	collides := func(other header) bool { return other != h && other.spends().Overlaps(h.spends()) }
	if slices.ContainsFunc(t.spent, collides) {
		return errSpentBytes
	}
	t.spent = append(t.spent, h)
	return refusal
}

// adviseOnRead is for a mail that is read again, and quotes a message that is trimmed or is another pad's.
func (t *thread) adviseOnRead(refusal error) error {
	if len(t.spent) == 0 || weight(refusal) != weightDamaged {
		return refusal
	}
	return diag.AdviseMore(refusal, "The input also holds a message that has been read already. "+
		"If you meant that one, and the other is only a quotation, nothing is wrong.")
}

// warnOfPassed tells of a block that was not opened, if it is a sign of reuse or may have been the new message.
func (t *thread) warnOfPassed(refusal error) {
	switch {
	case t.warn == nil || refusal == nil:
	case weight(refusal) == weightReuse:
		t.warn(diag.WarnOf(diag.MoreArmor, diag.Within(refusal, "another message in the input")))
	case weight(refusal) == weightDamaged:
		t.warn(diag.Warn(diag.MoreArmor, "an earlier message in the input was passed over, since it is damaged or is "+
			"not for this pad. Unless it is a quotation, save it on its own, and decrypt it to see why."))
	}
}

// adviseOnRest keeps the refusal of a quoted message from hiding that a new one may have been missed.
func (t *thread) adviseOnRest(refusal error) error {
	if t.blocks < maxBlocks && !t.file.IsPartlySearched() {
		return refusal
	}
	return diag.AdviseMore(refusal, "Some of the input could not be searched, since it is damaged or too long: "+
		"if it holds a new message, save that on its own.")
}

// examineRest reads on after the block that was opened, to a sign of reuse or a block that could be opened too.
func (t *thread) examineRest() {
	t.spent = append(t.spent, t.current)
	for t.warn != nil && t.next() == nil {
		if t.readHeader() != nil {
			continue
		}
		if admit(t.state, t.current) == nil {
			t.warn(diag.Warn(diag.MoreArmor, "the input holds another unread message. Decrypt it again to open that."))
			return
		}
		_, refusal := t.decrypt(t.ctx, refusingOutput{}, t.state, t.current, t.file.Reader)
		if refusal = t.compareWithEarlier(refusal); weight(refusal) == weightReuse {
			t.warnOfPassed(refusal)
			return
		}
	}
}

// A refusingOutput is for a block that must not be spent.
type refusingOutput struct{}

func (refusingOutput) Write([]byte) (int, error) { return 0, ErrInvalid }
func (refusingOutput) Sync() error               { return ErrInvalid }

// isRefusal reports whether an error is about one block alone, and leaves the pad as it was.
func isRefusal(err error) bool {
	isOne := func(kind error) bool { return errors.Is(err, kind) }
	return !isOne(ErrReused) && slices.ContainsFunc([]error{ErrForged, ErrReplay, ErrInvalid, armor.ErrDamaged}, isOne)
}

// The weights of refusals, which are least for those that a quoted message gets.
const (
	weightOwn = iota
	weightRead
	weightDamaged
	weightReuse
)

func weight(refusal error) int {
	switch {
	case errors.Is(refusal, errOwnRole):
		return weightOwn
	case errors.Is(refusal, errReadAlready):
		return weightRead
	case errors.Is(refusal, errSpentBytes), errors.Is(refusal, ErrReused):
		return weightReuse
	}
	return weightDamaged
}

// An output notes its first use, after which no other message may be written to it.
type output struct {
	dst       io.Writer
	isTouched bool
}

func (o *output) Write(b []byte) (int, error) {
	o.isTouched = true
	return o.dst.Write(b)
}

func (o *output) Sync() error {
	o.isTouched = true
	return safefile.SyncIfAble(o.dst)
}
