// Package heapdump lets a test search the heap, garbage included, for secrets that were not cleared.
//
// When Go's runtime preempts a goroutine by a signal, it saves the vector registers in an object of its
// own on the heap (runtime.p.xRegs), where they stay. No library can clear that copy, and whether it holds
// a secret is a matter of chance. So these tests run in a process that has such preemption turned off.
package heapdump

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"testing"
)

// noPreemption is a setting of GODEBUG. The runtime reads it only at the start, and the last value counts.
const noPreemption = "asyncpreemptoff=1"

func preempts() bool { return !strings.HasSuffix(os.Getenv("GODEBUG"), noPreemption) }

// RanInChild starts a top-level test that calls [After]. If this process preempts, it runs the test in
// one that does not, gives t the result, and returns true.
func RanInChild(t *testing.T) bool {
	t.Helper()
	if !preempts() {
		return false
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	child := exec.CommandContext(t.Context(), self, "-test.v", "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), "GODEBUG="+os.Getenv("GODEBUG")+","+noPreemption)
	out, err := child.CombinedOutput()
	switch {
	case errors.Is(err, syscall.ENOEXEC):
		t.Skipf("an emulated program cannot start itself: set GODEBUG=%s", noPreemption)
	case err == nil && strings.Contains(string(out), "--- SKIP: "+t.Name()+" "):
		t.Skipf("%s", out)
	case err != nil || !strings.Contains(string(out), "--- PASS: "+t.Name()+" "):
		t.Fatalf("the test did not pass in its own process (%v):\n%s", err, out)
	}
	return true
}

// After returns a dump of the heap that includes all the garbage of run.
func After(t *testing.T, run func()) []byte {
	t.Helper()
	if preempts() {
		t.Fatal("the test must start with heapdump.RanInChild")
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "heap"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()

	runtime.GC()
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	run()
	debug.WriteHeapDump(file.Fd())

	dump, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return dump
}
