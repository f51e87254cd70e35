package link

import (
	"cmp"
	"context"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"strings"

	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
)

// A new key is pending at first. An end confirms it, so that it can be claimed, on the peer's tag. An end releases it,
// so that it can be taken, on the peer's word that it has confirmed it. A word is a tag that says how many blocks its
// sender has confirmed. So if one end has confirmed a block, the other has it pending or confirmed, and a word settles
// which.

// A standing is what an end says of its store, before the first block and after the last. Its terms follow, and a
// proof. Only a word can move a key.
type standing struct {
	Blocks               int64
	SentMasks, SeenMasks int64
	IsStaged, NeedsWord  bool
	HasMask              bool
}

const maxTermsBytes = 1 << 10

func standingOf(s keystore.Status) standing {
	return standing{
		Blocks: s.Blocks, SentMasks: s.SentMasks, SeenMasks: s.SeenMasks,
		IsStaged: s.IsStaged, NeedsWord: s.IsStaged || !s.IsReleased, HasMask: s.MasksLeft > 0,
	}
}

// isBehind reports whether another end has seen more of this one than it has a record of.
func (s standing) isBehind(other standing) bool {
	held := s.Blocks
	if s.IsStaged {
		held++
	}
	return other.SeenMasks > s.SentMasks || other.Blocks > held
}

// compare exchanges standings. It refuses other terms, and a store that was restored.
func (l *Link) compare(ctx context.Context) (own, peer standing, err error) {
	status, err := l.feed.Status()
	if err != nil {
		return own, peer, err
	}
	own = standingOf(status)
	if own.NeedsWord { // which would cost the peer a mask in vain, if this end's disk cannot record it
		if err := l.feed.Tidy(ctx); err != nil {
			return own, peer, err
		}
	}
	terms := l.settings.terms(status)
	var peerTerms []string
	err = l.inTurn(func() error { return l.sendStanding(own, terms) }, func() (err error) {
		peer, peerTerms, err = l.receiveStanding()
		return err
	})
	const advice = "Both parties make new stores, from a new pad."
	switch {
	case err != nil:
		return own, peer, err
	case own.isBehind(peer):
		// Its masks would be used twice, which gives away the hash key, and so would its keys.
		err := diag.Errorf(diag.ErrReused, "the peer has seen more of this store than it has a record of, "+
			"so it was copied or restored")
		stop := l.feed.Change(ctx, func(c keystore.Change) error {
			c.Stop()
			return nil
		})
		if stop != nil {
			return own, peer, diag.Advise(err, "It could not be stopped: %v. Take no more keys from it. %s", stop, advice)
		}
		return own, peer, diag.Advise(err, "It gives no new keys from now on. %s", advice)
	case peer.isBehind(own):
		err := diag.Errorf(diag.ErrReused, "the peer's store is older than what it has sent, so it was copied or restored")
		return own, peer, diag.Advise(err, advice)
	}
	return own, peer, compareTerms(terms, peerTerms)
}

func (l *Link) sendStanding(s standing, terms []string) error {
	body := append(encode(s), strings.Join(terms, "\n")...)
	return l.send(kindStanding, append(body, l.prove("standing", l.hellos, []byte{byte(l.role), l.enders}, body)...))
}

func (l *Link) receiveStanding() (s standing, terms []string, _ error) {
	fixed := binary.Size(s)
	_, message, err := l.receive(expected{kindStanding, fixed + proofBytes, fixed + maxTermsBytes + proofBytes})
	if err != nil {
		return s, nil, err
	}
	body, proof := message[:len(message)-proofBytes], message[len(message)-proofBytes:]
	binary.Decode(body, binary.BigEndian, &s)
	terms = strings.Split(string(body[fixed:]), "\n")
	want := l.prove("standing", l.hellos, []byte{byte(l.peer()), l.enders}, body)
	if subtle.ConstantTimeCompare(proof, want) == 0 || len(terms) != len(agreed) {
		return s, nil, errGarbled
	}
	return s, terms, nil
}

// settle gives a word to each end that needs one. One that has confirmed more goes first, so that the other's word can
// include that block.
func (l *Link) settle(ctx context.Context, own, peer standing) error {
	speaksFirst := l.role == otp.First
	switch {
	case own.Blocks != peer.Blocks:
		speaksFirst = own.Blocks > peer.Blocks
	case own.HasMask != peer.HasMask: // the word may release the other's masks
		speaksFirst = own.HasMask
	}
	speak := func() error {
		if !peer.NeedsWord {
			return nil
		}
		return l.speak(ctx, func(keystore.Change) {})
	}
	hear := func() error {
		if !own.NeedsWord {
			return nil
		}
		return l.hear(ctx, keystore.Change.Discard)
	}
	return inOrder(speaksFirst, speak, hear)
}

// A word is the message of a tag, which covers the transcript and the word's other fields.
type word struct {
	Blocks int64 // that the sender has confirmed
	Mask   int64 // the index of the sender's mask
	Tag    [16]byte
}

// covered returns what the tag covers besides the transcript.
func (w word) covered(sender otp.Role) []byte {
	return encode([]int64{int64(sender), w.Blocks, w.Mask})
}

// speak makes a change to the store, and then sends a word.
func (l *Link) speak(ctx context.Context, change func(keystore.Change)) error {
	var w word
	err := l.feed.Change(ctx, func(c keystore.Change) (err error) {
		change(c)
		w, err = l.newWord(c)
		return err
	})
	if err != nil {
		return l.sayIfExhausted(err)
	}
	return l.sendFields(kindTag, w)
}

// newWord spends a mask. The word must not leave until the change is durable.
func (l *Link) newWord(c keystore.Change) (word, error) {
	index, mask, err := c.TakeMask()
	if err != nil {
		return word{}, err
	}
	defer clear(mask)
	w := word{Blocks: c.Status().Blocks, Mask: index}
	tag, log2Forgery := l.tag(w.covered(l.role), mask)
	c.AddFailure(log2Forgery)
	w.Tag = tag.Bytes()
	return w, nil
}

func (l *Link) sayIfExhausted(err error) error {
	if errors.Is(err, keystore.ErrNoMasks) {
		l.send(kindExhausted, l.exhausted[l.role]) // the error in hand matters more
	}
	return err
}

var errWrongTag = diag.Also(broken("the peer's tag is wrong, so the conversation was changed on its way"), diag.ErrForged)

// hear receives a word, and acts on it if its tag is right. If the peer has confirmed just what this end has, it
// calls ifEqual too, within the same change.
func (l *Link) hear(ctx context.Context, ifEqual func(keystore.Change) error) error {
	before := l.transcript
	defer before.hash.Clear()
	var w word
	if err := l.receiveFields(kindTag, &w); err != nil {
		return err
	}
	isTrue := false
	err := l.feed.Change(ctx, func(c keystore.Change) error {
		mask, err := c.PeerMask(w.Mask)
		if mask == nil {
			return cmp.Or(err, errWrongTag)
		}
		defer clear(mask)
		tag, log2Forgery := before.tag(w.covered(l.peer()), mask)
		c.AddFailure(log2Forgery)
		if isTrue = tag.Equal(field.GF128FromBytes(w.Tag)); !isTrue {
			return nil // so that the try is counted
		}
		c.SeeMask(w.Mask)
		if w.Blocks > c.Status().Blocks {
			c.Confirm()
		}
		if w.Blocks != c.Status().Blocks {
			return nil
		}
		c.Release()
		return ifEqual(c)
	})
	if err == nil && !isTrue {
		return errWrongTag
	}
	return err
}
