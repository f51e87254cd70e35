package cli

import "golang.org/x/sys/windows"

// forbidCoreDumps keeps a crash from Windows Error Reporting, which would write the dump.
func forbidCoreDumps() {
	windows.SetErrorMode(windows.SEM_FAILCRITICALERRORS | windows.SEM_NOGPFAULTERRORBOX)
}
