//go:build unix

package main

import (
	"syscall"
	"time"
)

// processorTime returns what this process has used, which other work on the machine disturbs less than the clock.
func processorTime() time.Duration {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // which cannot fail with these arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
