package cli

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/privamp/privamp/internal/safefile"
)

// guardProcess sees to it that no way of ending leaves secrets or half-written files behind.
func guardProcess() {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	signal.Ignore(syscall.SIGPIPE) // a write then fails, and the command cleans up
	go func() {
		s := <-signals
		safefile.Abandon()
		os.Exit(128 + int(s.(syscall.Signal)))
	}()
}
