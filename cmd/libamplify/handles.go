//go:build cgo

package main

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/privamp/privamp/internal/diag"
)

// Handles are never reused, so a stale one finds nothing. They start at a random number, so that one
// from another process finds nothing either. They stay exact in a double.
var (
	firstHandle = 1<<32 + rand.Uint64N(1<<52)
	handleCount atomic.Uint64
)

// A table maps the handles that C holds to values of one type.
type table[T any] struct {
	noun    string   // for errors
	entries sync.Map // from uint64 to *entry[T]
}

type entry[T any] struct {
	sync.Mutex
	value *T
	freed bool // for calls that were waiting for the lock
}

func (t *table[T]) add(value *T) uint64 {
	handle := firstHandle + handleCount.Add(1)
	t.entries.Store(handle, &entry[T]{value: value})
	return handle
}

// use calls f with the value, when its turn comes.
func (t *table[T]) use(handle uint64, f func(*T) error) error {
	return t.locked(handle, func(e *entry[T]) error { return f(e.value) })
}

// remove ends the use of a handle, and calls release with its value.
func (t *table[T]) remove(handle uint64, release func(*T)) error {
	return t.locked(handle, func(e *entry[T]) error {
		e.freed = true
		t.entries.Delete(handle)
		release(e.value)
		return nil
	})
}

// find returns an entry, which another call may be using.
func (t *table[T]) find(handle uint64) (*entry[T], error) {
	found, ok := t.entries.Load(handle)
	if !ok {
		return nil, t.unknown(handle)
	}
	return found.(*entry[T]), nil
}

func (t *table[T]) locked(handle uint64, f func(*entry[T]) error) error {
	e, err := t.find(handle)
	if err != nil {
		return err
	}
	e.Lock()
	defer e.Unlock()
	if e.freed {
		return t.unknown(handle)
	}
	return f(e)
}

func (t *table[T]) unknown(handle uint64) error {
	return diag.Invalid("%s %d has been freed, or was never made in this process", t.noun, handle)
}
