package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/ledger"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// An extraction is one party's run of the default command.
type extraction struct {
	*extractCommand
	*session
	role        otp.Role
	key         *key
	stated      amplify.Entropy
	authPad     *otp.Pad // or nil
	ledger      *ledger.Ledger
	plan        *amplify.Plan
	seed        *amplify.Seed
	pad, state  *safefile.File
	receiveOnly bool
}

func (e *extraction) openAuthPad() (err error) {
	if e.AuthPad == "" {
		return nil
	}
	e.authPad, err = e.openPad(e.AuthPad)
	return err
}

// planOptions returns the flags' options, and what the ledger says that other seeds have spent.
func (e *extraction) planOptions(fingerprint string) []amplify.PlanOption {
	if e.DiscardEarlier {
		e.ledger.Discard(fingerprint)
	}
	opts := append(e.padFlags.planOptions(), amplify.UseFamily(e.family()), amplify.SpentBits(e.ledger.Spent(fingerprint)))
	if e.ReplyShare != nil {
		share, _ := e.ReplyShare.value.Float64()
		opts = append(opts, amplify.ReplyShare(share))
	}
	return opts
}

func (e *extraction) createPad() (err error) {
	if e.pad, err = e.create(e.Out, "--out", safefile.Secret); err == nil {
		e.state, err = e.create(e.Out+padstate.Suffix, "--out", safefile.Secret)
	}
	return err
}

func (e *extraction) first() (err error) {
	if filepath.Clean(e.Out) == filepath.Clean(e.SeedOut) {
		return usage("--out and --seed-out both name %s", e.Out)
	}
	if err := e.createPad(); err != nil {
		return err
	}
	seedOut, err := e.create(e.SeedOut, "--seed-out", safefile.Public)
	if err != nil {
		return err
	}
	if e.plan, err = amplify.NewPlan(e.key.bits, e.stated, e.planOptions("")...); errors.Is(err, amplify.ErrNotEnoughEntropy) {
		return e.blameLedger(fmt.Errorf("%s is too short for this: %w", e.key.name, err), "")
	} else if err != nil {
		return err
	}
	opts, err := e.firstOptions()
	if err != nil {
		return err
	}
	seedOut.WillRead = true
	var seedFile amplify.SeedFile = seedOut
	if e.Armor {
		if seedFile, err = e.store(int64(e.plan.Budget().SeedBits / 8)); err != nil {
			return err
		}
	}
	if e.seed, err = e.plan.ExtractTo(e.ctx, e.pad, seedFile, e.key, opts...); err != nil {
		return e.key.blame(err)
	}
	if e.Armor {
		text := armor.NewWriter(seedOut, armor.Seed)
		if _, err := io.Copy(text, e.seed.File()); err != nil {
			return err
		}
		if err := text.Close(); err != nil {
			return err
		}
	}
	return e.publish(seedOut)
}

func (e *extraction) firstOptions() ([]amplify.Option, error) {
	opts := e.options(e.showing("Hashing"))
	if e.SeedSource != "" {
		source, _, err := e.openSeeds("--seed-source", e.SeedSource, e.key.info)
		if err != nil {
			return nil, err
		}
		opts = append(opts, amplify.WithSeedSource(source))
	}
	if e.authPad != nil {
		opts = append(opts, amplify.WithAuthTag(func(body io.Reader) ([]byte, error) {
			tag, err := e.authPad.Tag(e.ctx, body)
			if short, ok := errors.AsType[*otp.ExhaustedError](err); ok {
				err = hint(errkind.Errorf(otp.ErrExhausted, "a tag needs %d bytes of pad, and %d are left to send with", short.NeededBytes, short.LeftBytes),
					"Use another pad, or compare fingerprints instead.")
			}
			return tag, inFile(e.AuthPad, err)
		}))
	}
	return opts, nil
}

func (e *extraction) second() error {
	if err := e.receiveSeed(); err != nil {
		return err
	}
	body, tag := e.seed.AuthTag()
	switch {
	case e.authPad != nil && len(tag) == 0:
		return hint(checkFailed("%s has no tag to verify", e.Seed), "The first party must give --auth-pad too. If it did, the file was forged.")
	case e.authPad != nil:
		err := e.authPad.Verify(e.ctx, body, tag, e.derive)
		if errors.Is(err, otp.ErrForged) || errors.Is(err, otp.ErrReplay) {
			return hint(inFile(e.Seed, err), "Do not use this seed file. Check --auth-pad, and have the first party send the right file.")
		}
		return err
	case e.Fingerprint == nil && len(tag) > 0:
		e.warn("the seed is not authenticated: it has a tag, which --auth-pad would verify. Or compare the fingerprint.")
	case e.Fingerprint == nil:
		e.warn("the seed is not authenticated: before you use the pad, compare the fingerprint over a channel that you trust.")
	}
	return e.derive()
}

// receiveSeed reads the seed file, and checks that it is the one meant.
func (e *extraction) receiveSeed() error {
	file, err := e.openPublic(e.Seed, armor.Seed)
	if err != nil {
		return err
	}
	if e.seed, err = e.readSeed(file); err != nil {
		return err
	}
	switch h := e.seed.Header(); {
	case e.Fingerprint != nil && string(*e.Fingerprint) != e.seed.Fingerprint():
		return hint(checkFailed("%s does not have the fingerprint given: it was altered, or is another seed file", file.name),
			"Check the fingerprint with the first party, and have the file sent again.")
	case h.KeyBits != e.key.bits:
		return hint(usage("%s is for a key of %d bits, and %s has %d", file.name, h.KeyBits, e.key.name, e.key.bits),
			"Check that both parties use the same key, and the same --key-bits.")
	case e.Family != nil && *e.Family != h.Family:
		return hint(usage("%s is for the family %v, not %v", file.name, h.Family, *e.Family), "Leave out --family: the seed file names it.")
	}
	return nil
}

func (e *extraction) derive() (err error) {
	if e.plan, err = e.seed.Plan(e.stated, e.planOptions(e.seed.Fingerprint())...); errors.Is(err, amplify.ErrNotEnoughEntropy) {
		return e.blameLedger(hint(fmt.Errorf("%s asks for more than your own budget allows: %w", e.Seed, err),
			"Agree on the leak and --epsilon with the first party, who must then make a shorter pad."), e.seed.Fingerprint())
	} else if err != nil {
		return err
	}
	if err := e.createPad(); err != nil {
		return err
	}
	if err := e.plan.DeriveTo(e.ctx, e.pad, e.key, e.seed, e.options(e.showing("Hashing"))...); err != nil {
		return e.key.blame(err)
	}
	return e.publish()
}

// publish enters the extraction in the ledger, and only then lets its files appear.
func (e *extraction) publish(more ...*safefile.File) error {
	if err := e.key.checkUnchanged(); err != nil {
		return err
	}
	if err := e.checkLedger(); err != nil {
		return err
	}
	h := e.seed.Header()
	state := padstate.New(e.seed.Fingerprint(), uint8(e.role), int64(h.OutputBits/8), int64(h.ReplyBytes))
	state.ReceiveOnly = e.receiveOnly
	if _, err := e.state.Write(state.Marshal()); err != nil {
		return err
	}
	files := append([]*safefile.File{e.pad, e.state}, more...)
	for _, f := range files { // the slow part, during which an interruption must not spend the key
		if err := f.Sync(); err != nil {
			return err
		}
	}
	err := e.addToLedger()
	if err == nil {
		err = safefile.Publish(files...)
	}
	if err != nil {
		e.ledger.Restore()
	}
	return err
}
