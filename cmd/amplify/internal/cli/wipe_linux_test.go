package cli

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/heapdump"
)

// secretLine returns text that no other test has. It is made at run time, so only copies are on the heap.
func secretLine() []byte {
	line := make([]byte, 0, 40)
	for i := range cap(line) {
		line = append(line, byte('a'+i*i%23))
	}
	return line
}

// writeSecret writes a file of secret lines, and keeps no copy of them.
func (f folder) writeSecret(name string, size int, end string) {
	line := secretLine()
	defer clear(line)
	text := make([]byte, size)
	defer clear(text)
	for at := 0; at < size; at += len(line) + 1 {
		text[at] = '\n'
		copy(text[at+1:], line)
	}
	copy(text[size-len(end):], end)
	f.write(name, text)
}

// leavesSecret reports whether a secret line is on the heap after run, garbage included.
func (f folder) leavesSecret(run func()) bool {
	heap := heapdump.After(f.T, run)
	defer clear(heap)
	line := secretLine()
	defer clear(line)
	return bytes.Contains(heap, line)
}

// drain reads a terminal to its end, and keeps nothing.
func drain(terminal io.Reader) {
	buffer := make([]byte, 4096)
	defer clear(buffer)
	for {
		if _, err := terminal.Read(buffer); err != nil {
			return
		}
	}
}

func TestDecryptToATerminalLeavesNoPlaintext(t *testing.T) {
	if heapdump.RanInChild(t) {
		return
	}
	f := newFolder(t).withPads(3 << 20)
	t.Chdir(f.path)
	for _, c := range []struct {
		name   string
		size   int
		end    string
		status int
	}{
		{"short", 1000, "\r\n", 0},
		{"longest", 1 << 20, "with no line end", 0},
		{"binary", 1000, "\x1b", diag.StatusUsage},
		{"too-long", 1<<20 + 1, "", diag.StatusUsage},
	} {
		f.writeSecret(c.name, c.size, c.end)
		f.run("encrypt --pad a.pad -o " + c.name + ".otp " + c.name)
		user, program := f.openTerminal()
		status := make(chan int, 1)
		left := f.leavesSecret(func() {
			go func() {
				defer program.Close()
				status <- run(strings.Fields("decrypt --pad b.pad "+c.name+".otp"), nil, program, io.Discard)
			}()
			drain(user)
		})
		user.Close()
		got := <-status
		if left || got != c.status {
			t.Errorf("%s: the status is %d, and plaintext is left: %t", c.name, got, left)
		}
	}

	var kept []byte
	if !f.leavesSecret(func() { kept = f.read("short") }) {
		t.Error("the dump does not show plaintext that was left on purpose")
	}
	clear(kept)
}

func TestScreenShowsOnlyPlainText(t *testing.T) {
	for text, want := range map[string]bool{
		"":               true,
		"a\tb\r\nç 字\n":  true,
		"a\rb":           false,
		"a\r":            false,
		"\x1b[2J":        false,
		"\u202e":         false,
		"\xff":           false,
		"\xe5\xad\n\x97": false,
	} {
		if isPlainText([]byte(text)) != want {
			t.Errorf("%q is plain text: want %t", text, want)
		}
	}
}
