package cli

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/privamp/privamp/internal/system/safefile"
)

// stopOnSignal is set once a command has taken over the first signal.
var stopOnSignal atomic.Pointer[context.CancelFunc]

// untilSignal returns a context that the first SIGINT or SIGTERM cancels, instead of ending the process. The command
// then finishes its work, for which s.ctx stays good, and returns. A second signal ends the process as usual.
func (s *session) untilSignal() context.Context {
	ctx, stop := context.WithCancel(s.ctx)
	stopOnSignal.Store(&stop)
	return ctx
}

// guardProcess disables core dumps, and removes unfinished files when a signal ends the process.
func guardProcess() {
	forbidCoreDumps()
	signals := make(chan os.Signal, 1)
	// By default, SIGQUIT and SIGABRT would print the registers.
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGABRT} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	signal.Ignore(syscall.SIGPIPE) // a write then fails, and the command cleans up
	go func() {
		s := (<-signals).(syscall.Signal)
		if stop := stopOnSignal.Load(); stop != nil && (s == syscall.SIGINT || s == syscall.SIGTERM) {
			(*stop)()
			s = (<-signals).(syscall.Signal)
		}
		safefile.Abandon()
		if self, err := os.FindProcess(os.Getpid()); err == nil && s == syscall.SIGINT {
			// A shell leaves a loop only if the command died of this signal.
			signal.Reset(s)
			if self.Signal(s) == nil {
				time.Sleep(time.Second)
			}
		}
		os.Exit(128 + int(s))
	}()
}
