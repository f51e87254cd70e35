package otp

import (
	"encoding/hex"
	"fmt"
	"io"
	"slices"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
)

// A message that is refused may still show that two copies of the pad send with the same bytes. Only a
// valid tag counts as proof, and only under a key and a mask with which nobody else could have made it.
// A genuine message that is reflected or replayed names a spent mask, and so never gets that far.

// A signedData writes all that a tag covers after the header, and returns the tag that came with it.
type signedData func(t *transaction, w io.Writer) ([tagBytes]byte, error)

// provingKeys returns the places of those hash keys under which a valid tag on a refused message would
// prove reuse.
func provingKeys(s *padstate.State, h header) []padstate.Range {
	whole := padstate.Range{End: s.PadBytes}
	if !whole.Holds(h.spends()) || s.Spent(h.mask()) {
		return nil
	}
	if h.isFromPeer(s) {
		runsIntoAnother := s.Lane(h.sender).Holds(h.spends()) && s.Seen(h.spends())
		if runsIntoAnother && admitsOffset(s, h) {
			return []padstate.Range{s.Key(h.sender)}
		}
		return nil
	}
	if s.ReceiveOnly { // another copy is expected to send
		return nil
	}
	var keys []padstate.Range
	for _, part := range sendersParts(s, h) {
		key := padstate.Range{Start: part.Start, End: part.Start + padstate.KeyBytes}
		usable := whole.Holds(key) && key.End <= h.offset && !s.Spent(key)
		if usable && part.Overlaps(s.Part(s.Role)) && cannotBeForged(s, h, key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// sendersParts returns guesses at the sender's part of the pad. Each starts at the sender's key, and is
// all the sender's if the tag is valid under that key.
func sendersParts(s *padstate.State, h header) []padstate.Range {
	if h.id == s.ID {
		return []padstate.Range{s.Part(h.sender)}
	}
	if replyBytes, ok := s.FindShare(h.id, h.offset); ok {
		return []padstate.Range{padstate.New("", h.sender, s.PadBytes, replyBytes).Part(h.sender)}
	}
	if Role(h.sender) == First {
		return []padstate.Range{{End: h.spends().End}}
	}
	sameShare := s.Part(h.sender)
	asFirstMessage := padstate.Range{Start: h.offset - padstate.KeyBytes, End: s.PadBytes}
	return slices.Compact([]padstate.Range{sameShare, asFirstMessage})
}

// cannotBeForged reports whether a tag under this key is as hard to forge as a message. The header chose
// both places, and an adversary who withholds a message of the other party may know the pad under it.
func cannotBeForged(s *padstate.State, h header, key padstate.Range) bool {
	secret := padstate.Range{Start: s.Next, End: s.Lane(s.Role).End} // nothing has been sent with these
	if key == s.Key(s.Role) || secret.Holds(key) || secret.Holds(h.mask()) {
		return true
	}
	return key == s.Key(s.Peer()) && admitsOffset(s, h)
}

// explain returns the error for a refused message, which is [ErrReused] if its tag proves that.
func (t *transaction) explain(h header, refusal error, data signedData) error {
	proven, err := t.validUnderAny(provingKeys(t.state, h), h, data)
	if err != nil {
		return err
	}
	if !proven {
		return refusal
	}
	if h.isFromPeer(t.state) {
		return errPeerReused
	}
	return t.stopSending(h)
}

func (t *transaction) validUnderAny(keys []padstate.Range, h header, data signedData) (bool, error) {
	if len(keys) == 0 {
		return false, nil
	}
	var tags []*mac
	var writers []io.Writer
	for _, key := range keys {
		tag, err := t.startTagWith(key, h)
		if err != nil {
			return false, err
		}
		defer tag.clear()
		tags = append(tags, tag)
		writers = append(writers, tag)
	}
	given, err := data(t, io.MultiWriter(writers...))
	if err != nil {
		return false, err
	}
	return slices.ContainsFunc(tags, func(tag *mac) bool { return tag.matches(given) }), nil
}

// errPeerReused leaves this copy's own lane alone, since nothing shows that it has a second sender.
var errPeerReused = diag.Advise(
	diag.Also(diag.Errorf(ErrReused, "bytes of the pad have been reused: this message has a valid tag, "+
		"and overlaps one that was received, so the other party's pad was copied or restored from a backup"),
		ErrReplay),
	"Tell the other party to stop sending. Take both messages as exposed, trust no more from this pad, "+
		"and make a new one.")

// stopSending makes this copy one that can only receive, and returns the reason.
func (t *transaction) stopSending(h header) error {
	reason := "another copy sends in this pad's own role, so both parties took one role, " +
		"or the pad was copied or restored from a backup"
	if h.sender != t.state.Role {
		reason = "the other party's lane overlaps this pad's own, so the two have different reply shares"
	}
	outcome := t.makeReceiveOnly()
	err := diag.Errorf(ErrReused, "bytes of the pad may have been reused: a valid tag shows that %s", reason)
	return diag.Advise(diag.Also(err, ErrForged), "%s Tell the other party to stop sending, and make a "+
		"new pad. If both copies have sent, take those messages as exposed. See docs/reference/pads.md.", outcome)
}

// makeReceiveOnly returns a sentence that says whether it worked.
func (t *transaction) makeReceiveOnly() string {
	t.state.ReceiveOnly = true
	if err := t.record(padstate.Range{}); err != nil {
		return fmt.Sprintf("Never send with this copy again: it could not be stopped (%v).", err)
	}
	return "This copy can now only receive."
}

// perhapsReused returns a refusal for which reuse is one explanation, though nothing proves it.
func perhapsReused(kind error, cause, explanation, advice string) error {
	err := diag.Errorf(kind, "%s. %s, and bytes may have been reused", cause, explanation)
	return diag.Advise(err, "Nothing proves that, so nothing was changed. %s", advice)
}

func wrongPad(s *padstate.State, h header) error {
	return perhapsReused(ErrForged,
		fmt.Sprintf("this was made with the pad %s, and the one given is %s",
			diag.Grouped(hex.EncodeToString(h.id[:])), diag.Grouped(hex.EncodeToString(s.ID[:]))),
		"If those are copies of one pad, they were given different reply shares or seed files",
		"Check that this is the right pad. If it is, send nothing until both parties' pad ids agree.")
}

// errOwnRole is matched by the error of [ownRole].
var errOwnRole = diag.Errorf(ErrForged, "own role")

func ownRole(s *padstate.State) error {
	return perhapsReused(errOwnRole,
		fmt.Sprintf("this was sent by the %v party, which is this pad's own role; only the other party can open it",
			Role(s.Role)),
		"If it is not your own message, both parties may have taken one role",
		"If you did not send it, send nothing until you have compared roles with the other party.")
}

// replayed returns the error for a message on bytes that have been received. Its mask is zeroed, so only its
// place can show that it is not the message that was opened.
func replayed(s *padstate.State, h header) error {
	isAllSpent := slices.ContainsFunc(s.Received, func(r padstate.Range) bool { return r.Holds(h.spends()) })
	if isAllSpent && admitsOffset(s, h) {
		return errReadAlready
	}
	return errSpentBytes
}

var errReadAlready = diag.Advise(
	diag.Errorf(ErrReplay, "this has been read already: its part of the pad is spent, and a message opens only once"),
	"Use what was saved then. If you never read it, ask whether the sender's pad was copied or restored from a "+
		"backup: its messages look the same, and you would both need a new pad.")

var errSpentBytes = perhapsReused(ErrReplay,
	"this is no mere replay: a different message has used its part of the pad",
	"Unless it was damaged or forged, the sender's pad was copied or restored from a backup",
	"If it was sent as a new message, the other party must stop sending, and not send it again.")
