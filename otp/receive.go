package otp

import (
	"context"
	"crypto/subtle"
	"io"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

var errWrongTag = diag.Errorf(ErrForged,
	"the tag is wrong: this was forged or damaged, or made with another pad")

// Decrypt reads one message, and writes its plaintext to dst, in constant memory. A long message that is
// not a binary file passes through a scratch file beside the pad.
//
// src is a binary message, text with armor in it, or a saved mail. Of several messages, such as those that a
// reply quotes, Decrypt opens the first that is new and genuine. [WithWarnings] tells of another that is unread.
//
// It verifies the whole message before it writes a byte, syncs dst if that has a Sync method, and only
// then records and zeroes the pad's bytes. A message that is refused spends nothing, though one that
// gives [ErrReused] may stop this copy from sending.
func (p *Pad) Decrypt(ctx context.Context, dst io.Writer, src io.Reader) (Header, error) {
	file, err := armor.Open(src, armor.Message)
	if err != nil {
		return Header{}, classifyArmor(err)
	}
	t := &thread{Pad: p, ctx: ctx, file: file}
	h, err := t.openNew(dst)
	if err == nil {
		t.examineRest()
	}
	return h, classifyArmor(err)
}

// decrypt opens one message, whose header has been read.
func (p *Pad) decrypt(
	ctx context.Context, dst io.Writer, state *padstate.State, h header, rest io.Reader,
) (Header, error) {
	// A message that cannot be right is refused before its length is believed.
	refusal := admit(state, h)
	if refusal != nil && len(provingKeys(state, h)) == 0 {
		return Header{}, refusal
	}
	want := h.length + tagBytes
	in, err := p.newInput(ctx, rest, want)
	if err != nil {
		return Header{}, err
	}
	defer in.close()
	if in.size != want && refusal != nil {
		return Header{}, refusal
	}
	if in.size < want {
		return Header{}, diag.Errorf(ErrForged, "the message is cut short or damaged: %d bytes are missing",
			want-in.size)
	}
	if in.size > want {
		return Header{}, diag.Errorf(ErrForged, "the message is damaged: it is longer than its header says")
	}
	return h.public(), p.receive(ctx, h, in.signed, func(t *transaction, tag *mac) error {
		if err := t.open(dst, in, h, tag); err != nil {
			return err
		}
		return safefile.SyncIfAble(dst)
	})
}

// signed is the [signedData] of a message whose header has been read.
func (in input) signed(t *transaction, w io.Writer) (given [tagBytes]byte, err error) {
	r := in.open(true)
	err = t.eachChunk(r, in.size-tagBytes, 0, 1, func(chunk []byte, _ int64) error {
		_, err := w.Write(chunk)
		return err
	})
	if err == nil {
		_, err = io.ReadFull(r, given[:])
	}
	return given, err
}

// open reads the ciphertext twice. Somebody might change the file in between, so the first reading
// notes the tag so far after each chunk, and the second releases a chunk only if that still matches.
func (t *transaction) open(dst io.Writer, in input, h header, tag *mac) error {
	again := *tag
	defer again.clear()
	notes := make([][tagBytes]byte, (h.length+chunkBytes-1)/chunkBytes)
	defer clear(notes)

	var given [tagBytes]byte
	r := in.open(false)
	err := t.eachChunk(r, h.length, 0, 0.2, func(chunk []byte, at int64) error {
		tag.Write(chunk)
		notes[at/chunkBytes] = tag.sum()
		return nil
	})
	if err == nil {
		_, err = io.ReadFull(r, given[:])
	}
	if err != nil {
		return err
	}
	if !tag.matches(given) {
		return errWrongTag
	}

	pad := make([]byte, min(h.length, chunkBytes))
	defer clear(pad)
	return t.eachChunk(in.open(true), h.length, 0.2, 0.7, func(chunk []byte, at int64) error {
		again.Write(chunk)
		if !again.matches(notes[at/chunkBytes]) {
			return diag.Errorf(ErrForged, "the message changed after it was verified")
		}
		if err := t.read(pad[:len(chunk)], h.offset+Overhead+at); err != nil {
			return err
		}
		subtle.XORBytes(chunk, chunk, pad)
		_, err := dst.Write(chunk)
		return err
	})
}

// receive runs the protocol around a function that verifies a message and acts on it. If the message
// is refused, data may be read instead.
func (p *Pad) receive(ctx context.Context, h header, data signedData, accept func(*transaction, *mac) error) error {
	t, err := p.begin(ctx)
	if err != nil {
		return err
	}
	defer t.end()
	if err := admit(t.state, h); err != nil {
		return t.explain(h, err, data)
	}
	tag, err := t.startTag(h)
	if err != nil {
		return err
	}
	defer tag.clear()
	if err := accept(t, tag); err != nil {
		return err
	}
	t.noteReceived(h)
	spent := t.state.WithSkipped(h.spends())
	t.state.Receive(spent)
	if err := t.record(spent); err != nil {
		return afterwards(err)
	}
	return afterwards(t.zero())
}

// admit checks that a header names unspent bytes of the other party's lane.
func admit(s *padstate.State, h header) error {
	switch {
	case h.id != s.ID:
		return wrongPad(s, h)
	case h.sender == s.Role:
		return ownRole(s)
	case !s.Lane(h.sender).Holds(h.spends()):
		return diag.Errorf(ErrForged, "the message is damaged: it lies outside the sender's part of the pad")
	case s.Seen(h.spends()):
		return replayed(s, h)
	case !admitsOffset(s, h):
		return unaligned(s)
	}
	return nil
}
