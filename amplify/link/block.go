package link

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/adaptive"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/internal/share"
	"github.com/privamp/privamp/otp"
)

// The limits of a block.
const (
	// MaxKeyBits is the longest key, after any sifting.
	MaxKeyBits = adaptive.MaxKeyBits
	// MaxRows is the longest table of detections.
	MaxRows = 1 << 30
)

// A block is one call's work.
type block struct {
	*Link
	Result
	ctx   context.Context
	table *Detections  // or nil
	spend func() error // makes the caller's own record, or is nil

	own, peer ready
	status    keystore.Status // at the start
	key       []byte          // the block's own copy, which the second party corrects
	classes   []uint8         // the intensity of each of its bits, or nil
	keyTally  tally
	testTally tally
}

// Key runs a block that is a key of ⌈bits/8⌉ bytes, under a stated entropy. The ends' keys may differ in up to 11% of
// their bits. The caller numbers the blocks, alike at both ends: the numbers need not follow on, but a store takes only
// rising ones, from 0. If the ends come with different numbers, the one with the lower skips its block.
//
// Never use a block's bits for anything else, or under another number.
func (l *Link) Key(ctx context.Context, number int64, key []byte, bits int) (Result, error) {
	return l.key(ctx, number, key, bits, nil)
}

func (l *Link) key(ctx context.Context, number int64, key []byte, bits int, spend func() error) (Result, error) {
	b := l.newBlock(ctx, number, spend)
	switch {
	case !l.settings.Model.isKey:
		return b.Result, diag.Invalid("this link takes tables of detections, and not keys")
	case bits < 1 || bits > MaxKeyBits || len(key) != bitstring.Bytes(bits):
		return b.Result, diag.Invalid("the key has %d bytes, and is said to have %d bits, which must fill them and be "+
			"from 1 to %d", len(key), bits, MaxKeyBits)
	}
	b.key, b.KeyBits, b.keyTally.rows[0] = bytes.Clone(key), bits, int64(bits)
	bitstring.Truncate(b.key, bits)
	b.own.Rows = int64(bits)
	return b.run(b.key)
}

// Detections is [Link.Key] for a block of BB84. The first party gives what it sent, and the second what it measured.
// Each must hold all of the block before it calls, and where a block ends must not depend on the bases.
func (l *Link) Detections(ctx context.Context, number int64, d Detections) (Result, error) {
	return l.detections(ctx, number, d, nil)
}

func (l *Link) detections(ctx context.Context, number int64, d Detections, spend func() error) (Result, error) {
	b := l.newBlock(ctx, number, spend)
	if err := d.check(l.settings.Model, l.role); err != nil {
		return b.Result, err
	}
	b.table = &d
	b.own.Rows, b.own.HasPulses = int64(len(d.Bits)), d.Pulses != nil
	bits := pack(d.Bits)
	defer clear(bits)
	return b.run(bits)
}

func (l *Link) newBlock(ctx context.Context, number int64, spend func() error) *block {
	m := l.settings.Model
	return &block{
		Link: l, Result: Result{Block: number}, ctx: ctx, spend: spend, own: ready{Number: number},
		keyTally: m.newTally(), testTally: m.newTally(),
	}
}

// run takes the packed bits by which the block is known again.
func (b *block) run(bits []byte) (Result, error) {
	defer func() { clear(b.key) }()
	if b.Block < 0 || b.Block == math.MaxInt64 {
		return b.Result, diag.Invalid("a block's number is %d, and must be from 0 to 2^63 - 2", b.Block)
	}
	err := b.Link.run(b.ctx, func() error {
		if err := b.start(bits); err != nil || b.Skipped != "" {
			return err
		}
		err := b.distil()
		b.RoundTrips = b.roundTrips
		if reason, isSkip := errors.AsType[skip](err); isSkip {
			b.Skipped, err = b.explain(reason), nil
		}
		return err
	})
	if err != nil {
		b.Skipped, _ = diag.Explain(err, diag.InGo)
	}
	b.Pending = b.Pending && err != nil
	if b.Pending {
		b.Skipped += "; its key is pending, and the next connection will keep it or drop it at both ends"
	}
	if b.Skipped != "" {
		b.OutputBits, b.AuthBits = 0, 0
	}
	return b.Result, err
}

// start finds that the peer holds the same block, and records it as spent. Otherwise it says why the block is skipped.
func (b *block) start(bits []byte) (err error) {
	if b.status, err = b.feed.Status(); err != nil {
		return err
	}
	startMark, endMark, isRepeated := marksOf(bits, int(b.own.Rows), b.status.Marks)
	if b.Skipped = b.ownFault(isRepeated); b.Skipped != "" {
		return nil
	}
	b.own.Masks = uint8(min(b.status.MasksHeld, math.MaxUint8))
	for b.peer.Number = -1; b.peer.Number < b.Block; {
		if err := b.settings.draw(b.own.Nonce[:]); err != nil {
			return err
		}
		peer, err := b.meet(&b.own)
		if err != nil {
			return err
		}
		if peer == nil {
			return cmp.Or(b.finish(b.ctx), error(diag.Errorf(ErrEnded, "the peer has ended the link")))
		}
		b.peer = *peer
	}
	if b.Skipped = b.mismatch(); b.Skipped != "" {
		return nil
	}

	if b.spend != nil {
		if err := b.spend(); err != nil {
			return err
		}
	}
	b.Spent = true
	b.wire.timeout = min(MaxTimeout, b.timeout()+2*time.Microsecond*time.Duration(b.own.Rows))
	return b.feed.Change(b.ctx, func(c keystore.Change) error {
		c.SpendBlock(b.Block, startMark, endMark)
		// These are counted now, so that no crash can leave them out.
		c.AddFailure(b.settings.log2Epsilon())
		c.AddFailure(-confirmBits)
		c.AddFailure(1 + log2Collision(float64(b.own.Rows))) // half of which is for a key of zeros, as if spent
		return nil
	})
}

// ownFault returns why this end cannot offer the block, if it cannot.
func (b *block) ownFault(isRepeated bool) string {
	switch {
	case b.Block < b.status.NextBlock:
		return fmt.Sprintf("the store has had block %d, and takes only higher numbers; "+
			"a block that was never used can be given one, at both ends", b.status.NextBlock-1)
	case isRepeated:
		return "it has some of the same bits as an earlier block, and blocks must not overlap"
	case b.table != nil:
		return ""
	case b.KeyBits < adaptive.MinKeyBits:
		return fmt.Sprintf("it has %d bits, and a block needs at least %d", b.KeyBits, adaptive.MinKeyBits)
	}
	if _, err := b.plan(); err != nil {
		cause, _ := diag.Explain(err, diag.InGo)
		return cause
	}
	return ""
}

// mismatch returns why the two ends' blocks cannot be paired, if they cannot. Both ends find the same.
func (b *block) mismatch() string {
	first, second := b.readies()
	unit := "rows, and not both have pulses"
	if b.table == nil {
		unit = "bits"
	}
	switch {
	case b.peer.Number > b.Block:
		return fmt.Sprintf("the peer lacks it, cannot read it or has used it, and is at block %d", b.peer.Number)
	case b.isByPulse() && (second.Rows < 0 || second.Rows > first.Rows):
		return fmt.Sprintf("the second party has %d rows, and the first lists only %d pulses", second.Rows, first.Rows)
	case !b.isByPulse() && first.Rows != second.Rows:
		return fmt.Sprintf("the first party has %d and the second %d %s", first.Rows, second.Rows, unit)
	}
	return ""
}

func (b *block) readies() (first, second ready) {
	if b.role == otp.First {
		return b.own, b.peer
	}
	return b.peer, b.own
}

func (b *block) isByPulse() bool { return b.own.HasPulses && b.peer.HasPulses }

// distil takes a spent block through to the store.
func (b *block) distil() error {
	steps := []func() error{b.siftFirst, b.sendSyndromes, b.sendConfirmation, b.extract}
	if b.role == otp.Second {
		steps = []func() error{b.siftSecond, b.correct, b.checkConfirmation, b.derive}
	}
	if b.table == nil {
		steps = steps[1:]
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// giveUp tells the peer, whose turn it is to listen.
func (b *block) giveUp(reason skip) error {
	return cmp.Or(b.send(kindSkip, []byte{byte(reason)}), error(reason))
}

// explain adds the figures that this end has.
func (b *block) explain(reason skip) string {
	text := reason.Error()
	if reason == skipLength {
		return fmt.Sprintf("%s, and has %d", text, b.KeyBits)
	}
	if b.TestBits > 0 {
		rate := float64(b.TestErrors) / float64(b.TestBits)
		text += fmt.Sprintf(" (%d errors in %d test bits, or %s%s)",
			b.TestErrors, b.TestBits, share.Percent(rate), likelySlip(rate))
	}
	if _, err := b.plan(); err != nil && reason == skipEntropy {
		cause, _ := diag.Explain(err, diag.InGo)
		text += ": " + cause
	}
	return text
}

// likelySlip names the mistake that an error rate points to. An eavesdropper who measures every photon causes 25%.
func likelySlip(rate float64) string {
	switch {
	case rate > 0.75:
		return ", as if one end's bits were inverted"
	case rate > 0.4:
		return ", as if one end's rows were shifted or its bases swapped"
	}
	return ""
}
