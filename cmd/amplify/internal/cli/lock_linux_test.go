package cli

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// On an SMB mount, a locked file can be read and written only through the descriptor that holds the lock.
// So a process must not touch it in any other way, not even before its own turn.
func TestOnlyTheLockingDescriptorTouchesAFile(t *testing.T) {
	if testing.Short() || exec.Command("strace", "-o", "/dev/null", "true").Run() != nil {
		t.Skip("needs strace, and a run without -short")
	}
	f := newFolder(t).withPads(400)
	f.write("key", shake(1000))
	f.write("text", []byte("Meet me at noon."))
	for _, c := range []struct{ line, file string }{
		{"encrypt --pad a.pad -o message text", "a.pad"},
		{"decrypt --pad b.pad -o opened message", "b.pad"},
		{"--key key --leak 200 --out-bits 256 -o 1.pad --seed-out 1.seed", "key"},
		{"--key key --leak 200 --out-bits 256 -o 2.pad --seed 1.seed", "key"},
		{"--key - --leak 200 --out-bits 256 -o 3.pad --seed-out 3.seed <key", "key"},
		{"--key key --leak 200 --out-bits 256 -o 4.pad --seed-out 4.seed --bit-order lsb", "key"},
		{"--key key --leak 200 --out-bits 256 -o 5.pad --seed-out 5.seed --auth-pad a.pad", "a.pad"},
	} {
		const strace = "strace -f -y -s0 -o trace -e 'trace=/^(flock|mmap|p?(read|write).*)$'"
		out, status := f.shell(strace + " amplify " + c.line)
		if status != 0 {
			t.Fatalf("%s: status %d: %s", c.line, status, out)
		}
		onFile := regexp.MustCompile(`(\w+)\(.*?(\d+)<[^>]*/` + regexp.QuoteMeta(c.file) + `>(.*)`)
		holder, touches := "", 0
		for _, call := range onFile.FindAllStringSubmatch(string(f.read("trace")), -1) {
			name, descriptor, rest := call[1], call[2], call[3]
			switch {
			case name == "flock" && strings.Contains(rest, "LOCK_EX"):
				holder = descriptor
			case name == "flock":
				holder = ""
			case descriptor == holder:
				touches++
			default:
				t.Errorf("%s: %s on %s through a descriptor without the lock", c.line, name, c.file)
			}
		}
		if touches == 0 {
			t.Errorf("%s: %s is never used through the descriptor with the lock", c.line, c.file)
		}
	}
}

// flock(1) takes the lock as every version must. Each command has to wait until timeout(1) ends it.
func TestCommandsWaitForAPlainFlock(t *testing.T) {
	f := newFolder(t).withPads(400)
	f.write("key", shake(1000))
	for _, c := range []struct{ line, file string }{
		{"encrypt --pad a.pad -o message </dev/null", "a.pad"},
		{"--key key --leak 200 --out-bits 256 -o 1.pad --seed-out 1.seed", "key"},
		{"--key - --leak 200 --out-bits 256 -o 2.pad --seed-out 2.seed <key", "key"},
	} {
		const timedOut = 124
		out, status := f.shell("flock --close " + c.file + " timeout 0.5 amplify " + c.line)
		if status != timedOut {
			t.Errorf("%s did not wait: status %d: %s", c.line, status, out)
		}
		out, status = f.shell("amplify " + c.line)
		if status != 0 {
			t.Errorf("%s, with the lock free: status %d: %s", c.line, status, out)
		}
	}
}
