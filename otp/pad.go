package otp

import (
	"cmp"
	"errors"
	"io/fs"
	"os"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// Open returns the pad at path, which must have a state file.
func Open(path string, opts ...Option) (*Pad, error) {
	p, info, err := locate(path, opts)
	if err != nil {
		return nil, err
	}
	state, err := p.load()
	if errors.Is(err, ErrState) && !errors.Is(err, ErrOverlong) {
		return nil, cmp.Or(p.explainMissingState(info.Size()), err)
	}
	if err != nil {
		return nil, err
	}
	p.finishHandOver(state)
	return p, nil
}

// CheckNotPad returns an error if the file at path is a pad with a state. Call it before using a file's
// bytes in any other way, since the state would not show them as spent.
func CheckNotPad(path string) error {
	name, err := safefile.Resolve(path, padstate.Suffix)
	if err != nil {
		return nil
	}
	if _, err := os.Lstat(name + padstate.Suffix); err != nil {
		return nil
	}
	p, err := Open(name)
	if err == nil {
		err = p.Check()
	}
	if errors.Is(err, ErrOverlong) {
		return err
	}
	err = diag.Errorf(ErrInvalid,
		"%s is a pad that messages can be sent with, so this would use its bytes twice", name)
	return diag.Advise(err, "If it is never to be used for messages, both parties delete its state file first.")
}

func newPad(opts []Option) (*Pad, error) {
	p := new(Pad)
	for _, set := range opts {
		set(p)
	}
	tier, err := kernel.Choose(p.kernel)
	if err != nil {
		return nil, diag.Errorf(ErrInvalid, "%v", err)
	}
	p.tier = tier
	return p, nil
}

// locate finds the name under which a pad has, or would have, its state.
func locate(path string, opts []Option) (*Pad, fs.FileInfo, error) {
	p, err := newPad(opts)
	if err != nil {
		return nil, nil, err
	}
	info, err := safefile.Stat(path)
	if err != nil {
		return nil, nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, nil, diag.Errorf(ErrInvalid, "%s is not a regular file, as a pad must be", path)
	}
	p.path, err = safefile.Resolve(path, padstate.Suffix)
	return p, info, err
}

func (p *Pad) report(done float64) {
	if p.progress != nil {
		p.progress(done)
	}
}

func (p *Pad) statePath() string { return p.path + padstate.Suffix }

func (p *Pad) missingState() error {
	err := diag.Errorf(ErrState, "%s is missing, so nothing says which bytes of the pad are spent", p.statePath())
	return diag.AdviseMore(p.adviseRename(err), "If the state is lost, make a new pad. If this one was never used, "+
		"or is only to receive, %s gives it a new state: add %s, so that it can be checked.",
		diag.Adopt, diag.AdoptSeed)
}

// adviseRename is for every error that a pad gets for having been parted from its state file.
func (p *Pad) adviseRename(err error) error {
	return diag.Advise(err, "If the pad was renamed or moved, its state file must follow it: rename that to %s.",
		p.statePath())
}

// load needs no lock, since a state file is only ever replaced whole.
func (p *Pad) load() (*padstate.State, error) {
	data, err := safefile.ReadReplaced(p.statePath(), padstate.MaxBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, p.missingState()
	}
	if err != nil {
		return nil, err
	}
	state, err := padstate.Parse(data)
	if err != nil {
		return nil, diag.Errorf(ErrState, "cannot use %s: %v", p.statePath(), err)
	}
	info, err := safefile.Stat(p.path)
	if err != nil {
		return nil, err
	}
	if info.Size() > state.PadBytes {
		return nil, p.overlong(info.Size(), p.statePath(), state.PadBytes, "")
	}
	if info.Size() < state.PadBytes {
		return nil, diag.Errorf(ErrState, "%s is for a pad of %d bytes, and this one has %d",
			p.statePath(), state.PadBytes, info.Size())
	}
	return state, nil
}
