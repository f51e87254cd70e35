package keystore

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"time"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A Feed adds to a store, while others take from it. A store has one at a time. Always call [Feed.Close].
type Feed struct {
	*Store
	lock *safefile.Locked
}

// ErrFed reports a store that has a Feed already.
var ErrFed = diag.Errorf(diag.ErrPadInvalid, "the store has a link")

// Feed waits a moment for one that is ending.
func (s *Store) Feed(ctx context.Context) (*Feed, error) {
	patience, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	lock, err := safefile.OpenLocked(patience, s.path(linkName), os.O_RDWR)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		err = diag.Advise(diag.Errorf(ErrFed, "another link is running on %s", s.folder), "End it first.")
	}
	if err != nil {
		return nil, err
	}
	if err := s.clean(filling); err != nil {
		lock.Close()
		return nil, err
	}
	return &Feed{s, lock}, nil
}

// Close lets another be made.
func (f *Feed) Close() error { return f.lock.Close() }

// Write puts new bytes on the disk, for [Change.Stage]. Nothing may be pending. It needs no lock, since nobody else
// looks past what is confirmed.
func (f *Feed) Write(ctx context.Context, data []byte, lengths Lengths) error {
	state, _, err := f.load()
	if err != nil {
		return err
	}
	if state.IsStaged {
		return errors.New("keystore: a block is pending")
	}
	return fill(ctx, f.folder, state.Confirmed, lengths, bytes.NewReader(data))
}

// A Change is a Feed's access to the state.
type Change struct{ t *transaction }

// Change makes all that a function does durable, or nothing if it returns an error.
func (f *Feed) Change(ctx context.Context, change func(Change) error) error {
	return f.do(ctx, func(t *transaction) error { return change(Change{t}) })
}

// Status returns that with the changes so far.
func (c Change) Status() Status { return c.t.status() }

// SpendBlock records that no block may have this number again, or a lower one. It remembers the block's marks for a
// while.
func (c Change) SpendBlock(number int64, marks ...uint64) {
	c.t.NextBlock = max(c.t.NextBlock, number+1)
	copy(c.t.Marks[len(marks):], c.t.Marks[:])
	copy(c.t.Marks[:], marks)
}

// AddFailure adds a probability to the total, and rounds up.
func (c Change) AddFailure(log2 float64) {
	greater, lesser := max(c.t.Log2Failure, log2), min(c.t.Log2Failure, log2)
	if !math.IsInf(lesser, -1) {
		greater = math.Nextafter(greater+math.Log1p(math.Exp2(lesser-greater))*math.Log2E*(1+1e-14), 1)
	}
	c.t.Log2Failure = min(0, greater)
}

// Stage records what [Feed.Write] has written as pending.
func (c Change) Stage(lengths Lengths) { c.t.Pending, c.t.IsStaged = c.t.Confirmed.plus(lengths), true }

// Confirm lets what is pending be claimed. Call it on the peer's word that it holds the same.
func (c Change) Confirm() {
	if c.t.IsStaged {
		c.t.Confirmed, c.t.IsStaged = c.t.Pending, false
		c.t.Blocks++
	}
}

// Release lets what is confirmed be taken. Call it on the peer's word that it has confirmed as much.
func (c Change) Release() { c.t.Released = c.t.Confirmed }

// Discard zeroes what is pending. Call it on the peer's word that it has not confirmed that, and now never will.
func (c Change) Discard() error {
	var places []place
	for _, l := range lanes {
		places = append(places, place{l, padstate.Range{Start: l.in(c.t.Confirmed), End: l.in(c.t.Pending)}})
	}
	c.t.Pending, c.t.IsStaged = c.t.Confirmed, false
	return c.t.files.zero(places, c.t.Confirmed)
}

// Stop has the store take no more keys or masks, for good.
func (c Change) Stop() { c.t.stop() }

// TakeMask spends this end's next mask, and returns it with its index. The caller clears it.
func (c Change) TakeMask() (index int64, mask []byte, err error) {
	if c.t.isStopped() {
		return 0, nil, ErrStopped
	}
	if c.t.untaken(masks).Len() == 0 {
		return 0, nil, ErrNoMasks
	}
	p, mask, err := c.t.takeBytes(masks, BlockBytes)
	return p.Start / BlockBytes, mask, err
}

// ErrNoMasks reports that a link cannot authenticate itself any more.
var ErrNoMasks = diag.Advise(diag.Errorf(diag.ErrExhausted, "the link's authentication key has run out"),
	"The keys in the store stay good. To go on, both parties make new stores from a new pad.")

func (c Change) peerMasks(from, to int64) place {
	return place{lane{masks, c.t.peer()}, padstate.Range{Start: from * BlockBytes, End: to * BlockBytes}}
}

// PeerMask returns one of the peer's masks, which the caller clears. It is nil unless that is confirmed and unspent.
func (c Change) PeerMask(index int64) ([]byte, error) {
	if index < c.t.SeenMasks || index >= c.peerMasks(0, 0).in(c.t.Confirmed)/BlockBytes {
		return nil, nil
	}
	mask, _, err := c.t.files.read(c.peerMasks(index, index+1))
	return mask, err
}

// SeeMask spends a mask that [Change.PeerMask] gave, and all of the peer's before it.
func (c Change) SeeMask(index int64) {
	c.t.books[masks].Receive(c.t.inBook(c.peerMasks(c.t.SeenMasks, index+1)))
	c.t.SeenMasks = index + 1
}
