package otp

import (
	"context"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A Config describes a new pad. The parties must agree on ReplyBytes and Label.
type Config struct {
	Role Role
	// ReplyBytes is the length of the second party's lane, at the end of the pad.
	ReplyBytes int64
	// Label is public, and tells this pad from others of its size. For a pad from package amplify,
	// it is the seed's fingerprint.
	Label string
	// ReceiveOnly makes a copy that cannot send, as any second copy in the same role must be.
	ReceiveOnly bool
}

func (c Config) state(padBytes int64) (*padstate.State, error) {
	switch {
	case c.Role != First && c.Role != Second:
		return nil, errkind.Errorf(ErrInvalid, "the role must be first or second")
	case c.ReplyBytes < 0 || c.ReplyBytes > padBytes:
		return nil, errkind.Errorf(ErrInvalid, "%d bytes cannot be kept for replies in a pad of %d", c.ReplyBytes, padBytes)
	case padBytes < padstate.KeyBytes+Overhead:
		return nil, errkind.Errorf(ErrInvalid, "the pad has %d bytes, and even an empty message needs %d", padBytes, padstate.KeyBytes+Overhead)
	}
	s := padstate.New(c.Label, uint8(c.Role), padBytes, c.ReplyBytes)
	s.ReceiveOnly = c.ReceiveOnly
	return s, nil
}

// Create writes a new pad and its state file, path + ".state". It overwrites nothing.
func Create(path string, pad []byte, c Config, opts ...Option) (*Pad, error) {
	state, err := c.state(int64(len(pad)))
	if err != nil {
		return nil, err
	}
	if err := writeNew([]string{path, path + padstate.Suffix}, pad, state.Marshal()); err != nil {
		return nil, err
	}
	return Open(path, opts...)
}

func writeNew(paths []string, contents ...[]byte) error {
	var files []*safefile.File
	for i, path := range paths {
		f, err := safefile.Create(path, safefile.Secret)
		if err != nil {
			return err
		}
		defer f.Close()
		if _, err := f.Write(contents[i]); err != nil {
			return err
		}
		files = append(files, f)
	}
	return safefile.Publish(files...)
}

// Init writes the state file for a pad that was made elsewhere. A pad with zeroed ranges has been used
// before, and is adopted only to receive.
//
// Never remove the state of a pad that is longer than its state says, in order to adopt it: such a pad may
// hold raw key bytes, and without the state Init cannot tell.
func Init(ctx context.Context, path string, c Config, opts ...Option) (*Pad, error) {
	p, info, err := locate(path, opts)
	if err != nil {
		return nil, err
	}
	state, err := c.state(info.Size())
	if err != nil {
		return nil, err
	}
	_, err = p.load()
	if _, ok := errors.AsType[overlongError](err); ok {
		return nil, err
	}
	if _, err := os.Lstat(p.statePath()); err == nil {
		return nil, &fs.PathError{Op: "create", Path: p.statePath(), Err: fs.ErrExist}
	}
	file, err := os.Open(p.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var weights plausible.Weights
	buffer := make([]byte, chunkBytes)
	defer clear(buffer)
	for at := int64(0); at < info.Size() && !c.ReceiveOnly; at += chunkBytes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if p.progress != nil {
			p.progress(float64(at) / float64(info.Size()))
		}
		chunk := buffer[:min(chunkBytes, info.Size()-at)]
		if err := readUnspent(file, chunk, at); err == errZeroed {
			return nil, errkind.Errorf(ErrState, "%s has zeroed bytes, so it has been used, and can be adopted only to receive", path)
		} else if err != nil {
			return nil, err
		}
		weights.Add(p.tier, chunk)
	}
	// Text as a pad would leave the top bit of every byte of a message in the clear.
	if bits := 8 * info.Size(); !c.ReceiveOnly && !weights.Plausible(bits, bits) {
		return nil, errkind.Errorf(ErrInvalid, "%s is not uniform: its bits are too unevenly set, and a pad must be raw random bytes", path)
	}
	if err := writeNew([]string{p.statePath()}, state.Marshal()); err != nil {
		return nil, err
	}
	return p, nil
}

// Open returns the pad at path, which must have a state file.
func Open(path string, opts ...Option) (*Pad, error) {
	p, _, err := locate(path, opts)
	if err == nil {
		_, err = p.load()
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// locate finds the name under which a pad has, or would have, its state.
func locate(path string, opts []Option) (_ *Pad, info fs.FileInfo, err error) {
	p := new(Pad)
	for _, set := range opts {
		set(p)
	}
	if p.tier, err = kernel.Choose(p.kernel); err != nil {
		return nil, nil, errkind.Errorf(ErrInvalid, "%v", err)
	}
	if info, err = os.Stat(path); err != nil {
		return nil, nil, err
	} else if !info.Mode().IsRegular() {
		return nil, nil, errkind.Errorf(ErrInvalid, "%s is not a regular file, as a pad must be", path)
	}
	p.path, err = safefile.Resolve(path, padstate.Suffix)
	return p, info, err
}

func (p *Pad) statePath() string { return p.path + padstate.Suffix }

// load needs no lock, since a state file is only ever replaced whole.
func (p *Pad) load() (*padstate.State, error) {
	file, err := os.Open(p.statePath())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errkind.Errorf(ErrState, "%s is missing, so nothing says which bytes of the pad are spent", p.statePath())
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, padstate.MaxBytes))
	if err != nil {
		return nil, err
	}
	state, err := padstate.Parse(data)
	if err != nil {
		return nil, errkind.Errorf(ErrState, "cannot use %s: %v", p.statePath(), err)
	}
	info, err := os.Stat(p.path)
	if err != nil {
		return nil, err
	}
	if info.Size() > state.PadBytes {
		return nil, overlongError{&padstate.OverlongError{
			Pad: p.path, PadBytes: info.Size(), Record: p.statePath(), RecordedBytes: state.PadBytes,
		}}
	}
	if info.Size() < state.PadBytes {
		return nil, errkind.Errorf(ErrState, "%s is for a pad of %d bytes, and this one has %d", p.statePath(), state.PadBytes, info.Size())
	}
	return state, nil
}

// An overlongError also matches ErrState.
type overlongError struct{ error }

func (e overlongError) Unwrap() []error { return []error{e.error, ErrState} }

// A Status says what is left of a pad.
type Status struct {
	ID          string `json:"pad_id"` // public, and the same for both parties
	Role        Role   `json:"role"`
	ReceiveOnly bool   `json:"receive_only"`
	PadBytes    int64  `json:"pad_bytes"`
	ReplyBytes  int64  `json:"reply_bytes"`
	// The rest count bytes of pad, of which each message takes [Overhead] besides its length.
	SentBytes        int64 `json:"sent_bytes"`
	SendLeftBytes    int64 `json:"send_left_bytes"`
	ReceivedBytes    int64 `json:"received_bytes"`
	ReceiveLeftBytes int64 `json:"receive_left_bytes"`
}

// Status returns what is left.
func (p *Pad) Status() (Status, error) {
	s, err := p.load()
	if err != nil {
		return Status{}, err
	}
	status := Status{
		ID: hex.EncodeToString(s.ID[:]), Role: Role(s.Role), ReceiveOnly: s.ReceiveOnly, PadBytes: s.PadBytes, ReplyBytes: s.ReplyBytes,
		SentBytes: s.Next - s.Lane(s.Role).Start, SendLeftBytes: sendLeft(s),
	}
	for _, r := range s.Received {
		status.ReceivedBytes += r.Len()
	}
	status.ReceiveLeftBytes = s.Lane(s.Peer()).Len() - status.ReceivedBytes
	return status, nil
}

func sendLeft(s *padstate.State) int64 {
	if s.ReceiveOnly {
		return 0
	}
	return s.Lane(s.Role).End - s.Next
}
