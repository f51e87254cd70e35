//go:build unix && !linux

package cli

import "golang.org/x/sys/unix"

func forbidCoreDumps() { _ = unix.Setrlimit(unix.RLIMIT_CORE, &unix.Rlimit{}) } // lowering a limit cannot fail
