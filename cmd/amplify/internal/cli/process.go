package cli

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/privamp/privamp/internal/system/safefile"
)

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
