package otp

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A Config describes a new pad. The parties must agree on ReplyBytes and Label.
type Config struct {
	Role Role
	// ReplyBytes is the length of the second party's lane, at the end of the pad.
	ReplyBytes int64
	// Label is public, and tells this pad from others of its size. For a pad from package amplify,
	// it is the seed's fingerprint. With a Label, give [WithStrict] too.
	Label string
	// ReceiveOnly makes a copy that cannot send, as any second copy in the same role must be. It is implied
	// while a copy that this process has made in that role exists, and once this process has sent with one.
	ReceiveOnly bool
}

func (c Config) state(padBytes int64, strict strictness) (*padstate.State, error) {
	if c.Role != First && c.Role != Second {
		return nil, diag.Errorf(ErrInvalid, "the role must be first or second")
	}
	if c.ReplyBytes < 0 || c.ReplyBytes > padBytes {
		return nil, diag.Errorf(ErrInvalid, "%d bytes cannot be kept for replies in a pad of %d",
			c.ReplyBytes, padBytes)
	}
	s := padstate.New(c.Label, uint8(c.Role), padBytes, c.ReplyBytes)
	s.ReceiveOnly = c.ReceiveOnly
	s.Strict = strict.appliesTo(c)
	return s, nil
}

func checkUsable(padBytes int64) error {
	const least = padstate.KeyBytes + Overhead
	if padBytes < least {
		return diag.Errorf(ErrInvalid, "the pad has %d bytes, and even an empty message needs %d", padBytes, least)
	}
	return nil
}

// Create writes a new pad and its state file, path + ".state". It overwrites nothing, and checks the
// bytes as [Init] does.
func Create(path string, pad []byte, c Config, opts ...Option) (*Pad, error) {
	if err := checkUsable(int64(len(pad))); err != nil {
		return nil, err
	}
	draft, err := NewDraft(path, opts...)
	if err != nil {
		return nil, err
	}
	defer draft.Close()
	if _, err := draft.Write(pad); err != nil {
		return nil, err
	}
	if err := draft.Finish(c); err != nil {
		return nil, err
	}
	if err := draft.Publish(); err != nil {
		return nil, err
	}
	return Open(path, opts...)
}

// Init writes the state file for a pad that was made elsewhere. It refuses bytes that are plainly
// not uniform, such as text, raw samples and other programs' files, and a key that has a ledger. A pad
// with zeroed ranges has been used before, and is adopted only to receive.
//
// For a pad that was made with a seed file, give [WithPadBytes]. Otherwise only a seed file beside the
// pad can show that it is [ErrOverlong].
func Init(ctx context.Context, path string, c Config, opts ...Option) (*Pad, error) {
	p, info, err := locate(path, opts)
	if err != nil {
		return nil, err
	}
	if _, err := p.load(); errors.Is(err, ErrOverlong) {
		return nil, err
	}
	if err := cmp.Or(p.refuseOwnFile(path), p.checkNewLength(info.Size())); err != nil {
		return nil, err
	}
	state, err := c.state(info.Size(), p.strictness)
	if err != nil {
		return nil, err
	}
	if err := checkUsable(info.Size()); err != nil {
		return nil, err
	}
	file, err := safefile.Create(p.statePath(), safefile.Secret)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	s := screen{tier: p.tier}
	defer s.clear()
	err = p.screenFile(ctx, &s, path, info, c.ReceiveOnly)
	if errors.Is(err, ErrState) {
		return nil, p.adviseRename(err)
	}
	if err != nil {
		return nil, err
	}
	claim := s.claim(state, p.statePath())
	defer claim.End(false)
	if _, err := file.Write(state.Marshal()); err != nil {
		return nil, err
	}
	if err := safefile.Publish(file); err != nil {
		return nil, err
	}
	claim.End(true)
	return p, nil
}

func (p *Pad) screenFile(ctx context.Context, s *screen, name string, info fs.FileInfo, receiveOnly bool) error {
	file, err := os.Open(p.path)
	if err != nil {
		return err
	}
	defer file.Close()
	buffer := make([]byte, chunkBytes)
	defer clear(buffer)
	for at := int64(0); at < info.Size(); at += chunkBytes {
		if err := ctx.Err(); err != nil {
			return err
		}
		p.report(float64(at) / float64(info.Size()))
		chunk := buffer[:min(chunkBytes, info.Size()-at)]
		if err := bitstring.ReadFull(file, chunk, at); err != nil {
			return err
		}
		s.add(chunk)
	}
	return s.verdict(ctx, name, file, receiveOnly)
}
