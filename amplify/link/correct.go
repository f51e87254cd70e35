package link

import (
	"bytes"
	"cmp"
	"crypto/subtle"
	"encoding/binary"
	"errors"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/engine/adaptive"
	"github.com/privamp/privamp/internal/engine/kernel"
)

const confirmBits = 64

func (b *block) hasUsableLength() bool {
	return adaptive.MinKeyBits <= b.KeyBits && b.KeyBits <= MaxKeyBits
}

// code returns what both ends' codes are drawn from. The first party's nonce came after the errors were fixed.
func (b *block) code() adaptive.Config {
	first, _ := b.readies()
	tier, _ := kernel.Choose(b.work.Kernel)
	return adaptive.Config{
		Tier: tier, Threads: b.work.Threads, KeyBits: b.KeyBits, Seed: binary.BigEndian.Uint64(first.Nonce[:]),
	}
}

// countSyndrome pays for one. From the first on, all that the second party says may tell of the errors.
func (b *block) countSyndrome(syndrome []byte) {
	b.SyndromeBits += 8 * len(syndrome)
	b.feedbackBits = max(0, b.feedbackBits)
}

func (b *block) receiveRequest() (request []byte, isFound bool, _ error) {
	k, request, err := b.receive(
		expected{kindRequest, 1, adaptive.MaxRequestBytes(min(b.KeyBits, MaxKeyBits))}, exactly(kindFound, 0))
	return request, k == kindFound, err
}

// sendSyndromes answers each request, for as long as a key could be left.
func (b *block) sendSyndromes() error {
	request, isFound, err := b.receiveRequest()
	if err != nil {
		return err
	}
	if isFound || !b.hasUsableLength() { // a true peer gives up such a block
		return errGarbled
	}
	plan, err := b.plan()
	if err != nil {
		return b.giveUp(skipTest)
	}
	roomBits := plan.Budget().MaxOutputBits - minOutputBits
	sender := adaptive.NewSender(b.code(), b.key)
	defer sender.Clear()
	for !isFound {
		syndrome, err := sender.Answer(b.ctx, request, max(0, roomBits-b.SyndromeBits-b.feedbackBits)/8)
		switch {
		case errors.Is(err, adaptive.ErrTooLong):
			return b.giveUp(skipSyndrome)
		case errors.Is(err, adaptive.ErrBadRequest):
			return errGarbled
		case err != nil:
			return err
		}
		b.countSyndrome(syndrome)
		if err := b.send(kindSyndrome, syndrome); err != nil {
			return err
		}
		if request, isFound, err = b.receiveRequest(); err != nil {
			return err
		}
	}
	return nil
}

// correct asks for syndromes until it has found the errors, and undoes them.
func (b *block) correct() error {
	if !b.hasUsableLength() {
		return b.giveUp(skipLength)
	}
	if _, err := b.plan(); err != nil {
		return b.giveUp(skipTest)
	}
	hint := b.earlier
	if b.TestBits > 0 {
		hint = adaptive.Hint{Errors: b.TestErrors, Bits: b.TestBits}
	}
	receiver := adaptive.NewReceiver(b.code(), b.key, hint)
	defer receiver.Clear()
	for request, length := receiver.Request(); request != nil; request, length = receiver.Request() {
		if err := b.send(kindRequest, request); err != nil {
			return err
		}
		syndrome, err := b.receiveBytes(kindSyndrome, length)
		if err != nil {
			return err
		}
		b.countSyndrome(syndrome)
		if err := receiver.Take(b.ctx, syndrome); errors.Is(err, adaptive.ErrTooMany) {
			return b.giveUp(skipUncorrected)
		} else if err != nil {
			return err
		}
	}
	found, _ := receiver.Errors()
	b.CorrectedBits = b.keyTally.count(found, b.classes)
	subtle.XORBytes(b.key, b.key, found)
	return b.send(kindFound, nil)
}

// A confirmation has points that are drawn after both keys are fixed.
type confirmation struct {
	U, V [16]byte
	Tag  [confirmBits / 8]byte
}

// of returns the confirmation of the block's key at the same points.
func (c confirmation) of(b *block) (confirmation, error) {
	points := amplify.Confirmation{Bits: confirmBits, U: c.U, V: c.V}
	own, err := points.For(b.ctx, bytes.NewReader(b.key), b.KeyBits, b.settings.Options...)
	copy(c.Tag[:], own.Tag[:])
	return c, err
}

// sendConfirmation also takes the counts of errors, with which the second party says that it passed.
func (b *block) sendConfirmation() error {
	var c confirmation
	if err := cmp.Or(b.settings.draw(c.U[:]), b.settings.draw(c.V[:])); err != nil {
		return err
	}
	c, err := c.of(b)
	if err != nil {
		return err
	}
	if err := b.sendFields(kindConfirmation, c); err != nil {
		return err
	}
	counts := make([]uint32, len(b.keyTally.errors))
	if err := b.receiveFields(kindCounts, counts); err != nil {
		return err
	}
	for class, count := range counts {
		if int64(count) > b.keyTally.rows[class] {
			return errGarbled
		}
		b.keyTally.errors[class] = int64(count)
		b.CorrectedBits += int(count)
	}
	return nil
}

// checkConfirmation answers with the counts of errors.
func (b *block) checkConfirmation() error {
	var c confirmation
	if err := b.receiveFields(kindConfirmation, &c); err != nil {
		return err
	}
	own, err := c.of(b)
	if err != nil {
		return err
	}
	if subtle.ConstantTimeCompare(own.Tag[:], c.Tag[:]) == 0 {
		b.CorrectedBits = 0
		return b.giveUp(skipUnconfirmed)
	}
	var counts []uint32
	for _, count := range b.keyTally.errors {
		counts = append(counts, uint32(count))
	}
	b.earlier = adaptive.Hint{Errors: b.CorrectedBits, Bits: b.KeyBits, IsEarlier: true}
	return b.sendFields(kindCounts, counts)
}
