package cli

import "golang.org/x/sys/unix"

// forbidCoreDumps needs both steps, since a dump that is piped to a program ignores the limit.
// Neither can fail with these arguments.
func forbidCoreDumps() {
	_ = unix.Setrlimit(unix.RLIMIT_CORE, &unix.Rlimit{})
	_ = unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0)
}
