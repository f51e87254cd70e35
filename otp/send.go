package otp

import (
	"context"
	"crypto/subtle"
	"io"
	"os"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// Encrypt writes all of plaintext to dst as one message, in constant memory. A long plaintext that
// is not a file passes through a scratch file beside the pad.
//
// It records the pad's bytes as spent, writes the message, syncs dst if that has a Sync method, and
// zeroes the bytes.
func (p *Pad) Encrypt(ctx context.Context, dst io.Writer, plaintext io.Reader) (Header, error) {
	in, err := p.readPlaintext(ctx, plaintext)
	if err != nil {
		return Header{}, err
	}
	defer in.close()
	h, err := p.send(ctx, dst, kindMessage, in.size, func(t *transaction, h header, tag *mac) error {
		return t.seal(dst, in, h, tag)
	})
	return h.public(), err
}

// seal writes the ciphertext, and adds it to the tag.
func (t *transaction) seal(dst io.Writer, in input, h header, tag *mac) error {
	r := in.open(true)
	pad := make([]byte, min(in.size, chunkBytes))
	defer clear(pad)
	err := t.eachChunk(r, in.size, 0, 0.7, func(chunk []byte, at int64) error {
		if err := t.read(pad[:len(chunk)], h.offset+Overhead+at); err != nil {
			return err
		}
		subtle.XORBytes(chunk, chunk, pad)
		tag.Write(chunk)
		_, err := dst.Write(chunk)
		return err
	})
	if err != nil {
		return err
	}
	if skip(r, 1) > 0 {
		return errChanged
	}
	return nil
}

// readPlaintext keeps no more of a stream than the pad could take.
func (p *Pad) readPlaintext(ctx context.Context, r io.Reader) (input, error) {
	if file, ok := r.(*os.File); ok && safefile.IsAt(file, p.path) {
		return input{}, diag.Errorf(ErrInvalid, "%s is the pad itself", safefile.DisplayName(file))
	}
	state, err := p.load()
	if err != nil {
		return input{}, err
	}
	if err := p.checkAdopted(state); err != nil {
		return input{}, err
	}
	if state.ReceiveOnly {
		return input{}, errReceiveOnly
	}
	left := sendLeft(state)
	in, err := p.newInput(ctx, r, max(0, left-Overhead))
	if err != nil || in.size+Overhead <= left {
		return in, err
	}
	in.close()
	const patience = 1 << 30
	rest := skip(cancellable{ctx, r}, patience) // only to say how long it is
	return input{}, exhausted(state, in.size+rest+Overhead, rest == patience)
}

func exhausted(s *padstate.State, neededBytes int64, endless bool) error {
	err := &ExhaustedError{NeededBytes: neededBytes, LeftBytes: sendLeft(s), endless: endless}
	if s.IsAllSpent() {
		return diag.Advise(err, "All of this pad has been spent, by messages or by a store. Make a new one.")
	}
	if Role(s.Role) == Second && s.ReplyBytes == 0 {
		return diag.Advise(diag.Within(err, "this pad is one-way, and only the first party can send"),
			"The first party gives a share for replies with %s when a pad is made.", diag.ReplyShare)
	}
	return err
}

var errReceiveOnly = diag.Advise(diag.Errorf(ErrExhausted,
	"this copy of the pad can only receive, since another copy may have sent with the same bytes"),
	"Nothing was spent. Make a new pad to send with.")

// send runs the protocol for a message of length bytes, whose body comes from a function.
func (p *Pad) send(
	ctx context.Context, dst io.Writer, kind uint8, length int64, body func(*transaction, header, *mac) error,
) (header, error) {
	t, err := p.begin(ctx)
	if err != nil {
		return header{}, err
	}
	defer t.end()
	s := t.state
	h := header{kind: kind, sender: s.Role, id: s.ID, offset: s.Unsent().Start, length: length}
	if s.ReceiveOnly {
		return h, errReceiveOnly
	}
	if h.spends().Len() > sendLeft(s) {
		return h, exhausted(s, h.spends().Len(), false)
	}
	tag, err := t.startTag(h)
	if err != nil {
		return h, err
	}
	defer tag.clear()

	undo, err := t.reserve(h.spends(), t.layout())
	if err != nil {
		return h, err
	}
	if err := t.record(s.Send(h.spends())); err != nil {
		undo()
		return h, err
	}
	_, err = dst.Write(h.marshal())
	if err == nil {
		err = body(t, h, tag)
	}
	if err == nil {
		sum := tag.sum()
		_, err = dst.Write(sum[:])
	}
	if err == nil {
		err = safefile.SyncIfAble(dst)
	}
	if err != nil {
		t.zero() // if this fails too, the next transaction does it
		return h, err
	}
	return h, afterwards(t.zero())
}

// startTag takes the hash key from its fixed place before the lane. If the header could say where
// the key is, an adversary who withholds a message and knows its text would know the pad bytes
// under it, and could name those as the key of a forgery.
func (t *transaction) startTag(h header) (*mac, error) {
	return t.startTagWith(t.state.Key(h.sender), h)
}

func (t *transaction) startTagWith(keyAt padstate.Range, h header) (*mac, error) {
	key, mask := make([]byte, padstate.KeyBytes), make([]byte, Overhead)
	defer clear(key)
	defer clear(mask)
	if err := t.read(key, keyAt.Start); err != nil {
		return nil, err
	}
	if err := t.read(mask, h.offset); err != nil {
		return nil, err
	}
	return newMAC(t.tier.String(), key, mask, h.marshal())
}
