package link

import (
	"cmp"
	"errors"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/internal/seedfile"
)

const (
	maskBits = 8 * keystore.BlockBytes
	// minOutputBits pay for a block's own two tags, and for the one that closes the link.
	minOutputBits = 3 * maskBits
	// maskReserve is how many masks each end gets before any output is given out as keys. A cut costs it up to two.
	maskReserve = 16
)

// plan returns the budget for all that has been said so far. Until the errors are known, it counts none.
func (b *block) plan(more ...amplify.PlanOption) (*amplify.Plan, error) {
	opts := []amplify.PlanOption{
		amplify.Log2Epsilon(b.settings.log2Epsilon()), amplify.OutBits(minOutputBits),
		amplify.ConfirmBits(confirmBits), amplify.SpentBits(b.SyndromeBits + b.FeedbackBits),
	}
	return amplify.NewPlan(b.KeyBits, b.settings.Model.entropy(b.keyTally, b.testTally), append(opts, more...)...)
}

// closeAccount returns the longest output. The second party has only its tag left to send, which tells nothing but by
// its time.
func (b *block) closeAccount() (longestBits int, ok bool) {
	b.FeedbackBits, b.ConfirmBits = b.feedbackBits+timeBits, confirmBits
	plan, err := b.plan()
	if err != nil {
		return 0, false
	}
	b.MinEntropyBits = plan.Budget().MinEntropyBits
	return plan.Budget().MaxOutputBits / maskBits * maskBits, true
}

// hashPlan is for the output. The keys have been confirmed, so its seed file has no tag, and that counts as spent.
func (b *block) hashPlan() (*amplify.Plan, error) {
	spent := b.SyndromeBits + b.FeedbackBits + confirmBits
	return b.plan(amplify.OutBits(b.OutputBits), amplify.ConfirmBits(0), amplify.SpentBits(spent))
}

func (b *block) hashOptions() []amplify.Option {
	return b.settings.options(amplify.WithWarnings(func(w amplify.Warning) { b.Warnings = append(b.Warnings, w) }))
}

// extract draws a seed now that the length is fixed, and keeps the output once the second party's tag is in.
func (b *block) extract() error {
	var ok bool
	if b.OutputBits, ok = b.closeAccount(); !ok {
		return b.giveUp(skipEntropy)
	}
	plan, err := b.hashPlan()
	if err != nil {
		return err
	}
	output, seed, err := plan.Extract(b.ctx, b.key, b.hashOptions()...)
	if errors.Is(err, amplify.ErrImplausibleKey) {
		return b.giveUp(skipImplausible)
	}
	if err != nil {
		return err
	}
	defer clear(output)
	lengths := b.split()
	if err := b.feed.Write(b.ctx, output, lengths); err != nil { // first, so that a full disk costs the peer no mask
		return err
	}
	file, err := seed.MarshalBinary()
	if err == nil {
		err = b.send(kindSeed, file)
	}
	if err != nil {
		return err
	}
	b.add(encode(lengths))

	var answer *word
	err = b.hear(b.ctx, func(c keystore.Change) error {
		c.Stage(lengths)
		c.Confirm()
		w, err := b.newWord(c)
		answer = &w
		return err
	})
	if err != nil || answer == nil {
		return b.sayIfExhausted(cmp.Or(err, errGarbled))
	}
	b.Pending = true
	return b.sendFields(kindTag, answer)
}

// derive takes the first party's length, if this end's own budget allows it. The two may round differently.
func (b *block) derive() error {
	longestBits, _ := b.closeAccount()
	_, file, err := b.receive(expected{kindSeed, 0, seedfile.Room(b.KeyBits, 0, false)})
	if err != nil {
		return err
	}
	seed, err := amplify.ParseSeed(file)
	if err != nil {
		return errGarbled
	}
	h := seed.Header()
	b.OutputBits = h.OutputBits
	isUsual := h.Family == amplify.ModifiedToeplitz && h.KeyBits == b.KeyBits && h.Correction == amplify.Correction{}
	if !isUsual || h.OutputBits%maskBits != 0 || h.OutputBits < minOutputBits || h.OutputBits > longestBits {
		return b.giveUp(skipSeed)
	}
	plan, err := b.hashPlan()
	if err != nil {
		return err
	}
	output, err := plan.Derive(b.ctx, b.key, seed, b.hashOptions()...)
	switch {
	case errors.Is(err, amplify.ErrImplausibleKey):
		return b.giveUp(skipImplausible)
	case errors.Is(err, amplify.ErrDamaged) || errors.Is(err, amplify.ErrKeysDiffer) ||
		errors.Is(err, amplify.ErrNotEnoughEntropy):
		return b.giveUp(skipSeed)
	case err != nil:
		return err
	}
	defer clear(output)
	lengths := b.split()
	if err := b.feed.Write(b.ctx, output, lengths); err != nil {
		return err
	}
	b.add(encode(lengths))
	b.Pending = true
	if err := b.speak(b.ctx, func(c keystore.Change) { c.Stage(lengths) }); err != nil {
		return err
	}

	// With a key pending, the block can end in no other way.
	err = b.hear(b.ctx, func(c keystore.Change) error {
		if c.Status().IsStaged {
			return errGarbled
		}
		return nil
	})
	if _, isSkip := errors.AsType[skip](err); isSkip {
		return errGarbled
	}
	return err
}

// split says what each byte of the output is for. The tags cover that, so the ends cannot differ on it.
func (b *block) split() keystore.Lengths {
	first, second := b.readies()
	held := [2]int64{int64(first.Masks) - 1, int64(second.Masks) - 1} // after this block's tags
	var added [2]int64
	for range b.OutputBits / maskBits {
		needier := 0
		if held[1]+added[1] < held[0]+added[0] {
			needier = 1
		}
		if held[needier]+added[needier] >= maskReserve {
			break
		}
		added[needier]++
	}
	b.AuthBits = maskBits * int(added[0]+added[1])
	return keystore.Split(int64(b.OutputBits/8), added, b.status.ReplyShare)
}
