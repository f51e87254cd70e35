package work

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Waking a sleeping thread takes about as long as a short step. So a goroutine that has helped with one
// step stays awake for a moment, and takes up the next one at once. None outlives that moment.

// patience is how long a goroutine stays awake when it has nothing to do.
const patience = 200 * time.Microsecond

var (
	// awake counts the helpers that wait for work, and that nobody has claimed.
	awake atomic.Int32
	// claimed holds the work of helpers that have been claimed, and have not yet noticed.
	claimed = make(chan func(), 256)
)

// hire has another goroutine run f.
func hire(f func()) {
	if claimOne() {
		claimed <- f
		return
	}
	go help(f)
}

func claimOne() bool {
	for n := awake.Load(); n > 0; n = awake.Load() {
		if awake.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

func help(f func()) {
	for {
		f()
		f = nil
		awake.Add(1)
		arrived := func() bool {
			select {
			case f = <-claimed:
			default:
			}
			return f != nil
		}
		if spinUntil(arrived) {
			continue
		}
		// A helper leaves by claiming itself. If that fails, its work is on the way.
		if claimOne() {
			return
		}
		f = <-claimed
	}
}

// spinUntil reports whether a condition comes true before patience runs out. Other goroutines run meanwhile.
func spinUntil(condition func() bool) bool {
	for start := time.Now(); !condition(); runtime.Gosched() {
		if time.Since(start) > patience {
			return false
		}
	}
	return true
}
