package otp

import (
	"bytes"
	"context"
	"io"

	"github.com/privamp/privamp/internal/diag"
)

// Tag authenticates public data of any length, and does not hide it. It spends [Overhead] bytes.
func (p *Pad) Tag(ctx context.Context, data io.Reader) ([]byte, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err := p.send(ctx, &out, kindTag, 0, func(_ *transaction, _ header, tag *mac) error {
		return addAll(ctx, tag, data)
	})
	if err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// Verify checks that the other party made tag for data. If so it calls use, unless that is nil, and
// then spends the tag, so that it is not accepted again. If use fails, the tag stays good for another
// try. use runs while the pad is locked, and must not send or receive with it.
func (p *Pad) Verify(ctx context.Context, data io.Reader, tag []byte, use func() error) error {
	if err := p.Check(); err != nil {
		return err
	}
	h, err := readHeader(bytes.NewReader(tag), kindTag)
	if err != nil || len(tag) != headerBytes+tagBytes || h.length != 0 {
		return diag.Errorf(ErrForged, "the tag is missing or damaged")
	}
	given := [tagBytes]byte(tag[headerBytes:])
	signed := func(_ *transaction, w io.Writer) ([tagBytes]byte, error) { return given, addAll(ctx, w, data) }
	return p.receive(ctx, h, signed, func(_ *transaction, want *mac) error {
		if err := addAll(ctx, want, data); err != nil {
			return err
		}
		if !want.matches(given) {
			return errWrongTag
		}
		if use == nil {
			return nil
		}
		return use()
	})
}

func addAll(ctx context.Context, tag io.Writer, data io.Reader) error {
	_, err := io.CopyBuffer(tag, cancellable{ctx, data}, make([]byte, chunkBytes))
	return err
}
