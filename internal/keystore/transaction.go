package keystore

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A transaction has a store to itself. It serves all the requests that have been waiting, so that they share its syncs.
type transaction struct {
	*state
	secret secret
	files  segments
	lock   *safefile.Locked
	file   []byte // the state as the disk has it
}

// A request is a change to the state, which is made whole or not at all.
type request struct {
	change func(*transaction) error
	err    error
	done   chan struct{} // closed once the change is durable, or has failed
}

// ErrUnzeroed reports a request that succeeded, and whose bytes are still on the disk.
var ErrUnzeroed = errors.New("spent bytes are not zeroed")

// do makes a change durably, perhaps on another goroutine. It is not made if it returns an error, though a stop holds.
func (s *Store) do(ctx context.Context, change func(*transaction) error) error {
	r := &request{change: change, done: make(chan struct{})}
	s.mutex.Lock()
	s.waiting = append(s.waiting, r)
	s.mutex.Unlock()

	var err error
	select {
	case <-r.done:
	case <-ctx.Done():
		err = ctx.Err()
	case s.turn <- struct{}{}:
		err = s.lead(ctx, r)
		<-s.turn
	}
	if err != nil && s.withdraw(r) {
		return err
	}
	<-r.done
	if r.err == nil && errors.Is(err, ErrUnzeroed) {
		return err
	}
	return r.err
}

// withdraw reports whether a request was still waiting.
func (s *Store) withdraw(r *request) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	i := slices.Index(s.waiting, r)
	if i >= 0 {
		s.waiting = slices.Delete(s.waiting, i, i+1)
	}
	return i >= 0
}

// lead runs a transaction, unless the one before has served this request. The others leave before the zeroing, so that
// their callers can come back in time for the next.
func (s *Store) lead(ctx context.Context, own *request) error {
	select {
	case <-own.done:
		return nil
	default:
	}
	t, err := s.begin(ctx)
	if err != nil {
		return err
	}
	var next gathering
	defer s.gather(&next) // once other processes can have the store
	defer t.end()
	start := time.Now()
	s.mutex.Lock()
	requests := s.waiting
	s.waiting = nil
	s.mutex.Unlock()

	isChanged := s.isStopped && !t.isStopped() // since the disk failed when that was to be recorded
	if isChanged {
		t.stop()
	}
	for _, r := range requests {
		before := t.clone()
		r.err = r.change(t)
		isChanged = isChanged || r.err == nil || t.isStopped() != before.isStopped()
		if r.err != nil {
			before.books[keys].ReceiveOnly = t.isStopped()
			t.state = before
		}
	}
	if isChanged {
		t.file = t.marshal()
		err = safefile.Replace(s.path(stateName), t.file, safefile.Secret)
	}
	s.isStopped = t.isStopped()
	next = gathering{requests: s.countWaiting() + len(requests) - 1, patience: min(time.Since(start), maxPatience)}
	for _, r := range requests {
		r.err = outcome(r.err, err)
		close(r.done)
	}
	if err != nil {
		return err
	}
	if err := s.zero(t); err != nil {
		err = diag.Within(err, "the request was met, but the store could not be brought up to date")
		return diag.Also(err, ErrUnzeroed)
	}
	return nil
}

// outcome returns a request's error, given that of the change and that of writing the state.
func outcome(refusal, writeErr error) error {
	if writeErr != nil && errors.Is(refusal, diag.ErrReused) {
		return diag.Advise(refusal, "It could not be stopped: %v. Take no more keys from it. %s", writeErr, newStores)
	}
	return cmp.Or(refusal, writeErr)
}

// Tidy zeroes whatever a crash has left spent, and shows that the state can be written.
func (s *Store) Tidy(ctx context.Context) error {
	return s.do(ctx, func(*transaction) error { return nil })
}

// A gathering is the wait for callers who have just been served, and who are likely to ask again. One that came a
// moment too late would wait for two transactions. A caller who is alone waits for nobody.
type gathering struct {
	requests int           // that are waiting once all are back
	patience time.Duration // no more than the write that they may share
}

const maxPatience = 2 * time.Millisecond

// gather holds the next transaction back.
func (s *Store) gather(g *gathering) {
	const pause = 50 * time.Microsecond
	for start := time.Now(); s.countWaiting() < g.requests && time.Since(start) < g.patience; {
		time.Sleep(pause)
	}
}

func (s *Store) countWaiting() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return len(s.waiting)
}

// begin takes the lock, and finishes any zeroing that may have been cut short.
func (s *Store) begin(ctx context.Context) (*transaction, error) {
	// Without a queue, a busy process would have the lock again before another could see it free.
	queue, err := safefile.OpenLocked(ctx, s.path(queueName), os.O_RDWR)
	if err != nil {
		return nil, err
	}
	lock, err := safefile.OpenLocked(ctx, s.path(secretName), os.O_RDWR)
	queue.Close()
	if err != nil {
		return nil, err
	}
	t := &transaction{lock: lock, files: segments{folder: s.folder}}
	t.state, t.file, err = s.load()
	if err == nil {
		err = t.secret.read(lock.File)
	}
	if err == nil && s.zeroed == nil { // the first time, in case a crash came just as the store was made
		s.removeDraftMark()
	}
	if err == nil {
		err = s.clean(shrinking)
	}
	if err == nil {
		err = s.zero(t)
	}
	if err != nil {
		t.end()
		return nil, err
	}
	return t, nil
}

// zero overwrites what the state on the disk calls spent. That goes on saying so until the next change, which saves
// a write.
func (s *Store) zero(t *transaction) error {
	if !bytes.Equal(s.zeroed, t.file) {
		if err := t.files.zero(t.unzeroed(), t.Confirmed); err != nil {
			return err
		}
	}
	s.zeroed = t.file
	t.forgetUnzeroed()
	return nil
}

func (t *transaction) end() {
	t.secret = secret{}
	t.files.close()
	t.lock.Close()
}
