//go:build cgo

package main

import (
	"sync"
	"sync/atomic"

	"github.com/privamp/privamp/amplify"
)

var hashers table

// A table maps the handles that C holds to hashers. Handles are never reused, so a stale one finds nothing.
type table struct {
	last    atomic.Uint64
	entries sync.Map // from uint64 to *entry
}

type entry struct {
	sync.Mutex
	hasher *amplify.Hasher // nil once freed, for calls that were waiting for the lock
}

func (t *table) add(h *amplify.Hasher) uint64 {
	handle := t.last.Add(1)
	t.entries.Store(handle, &entry{hasher: h})
	return handle
}

func (t *table) use(handle uint64, f func(*amplify.Hasher) error) error {
	return t.locked(handle, func(e *entry) error { return f(e.hasher) })
}

func (t *table) remove(handle uint64) error {
	return t.locked(handle, func(e *entry) error {
		e.hasher = nil
		t.entries.Delete(handle)
		return nil
	})
}

func (t *table) locked(handle uint64, f func(*entry) error) error {
	if found, ok := t.entries.Load(handle); ok {
		e := found.(*entry)
		e.Lock()
		defer e.Unlock()
		if e.hasher != nil {
			return f(e)
		}
	}
	return invalid("hasher %d has been freed, or was never made", handle)
}
