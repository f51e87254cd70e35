package cli

import (
	"fmt"
	"net"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
)

// Each page's commands, the lines that start with "$ ", run in order in a folder of their own. If a
// block shows output too, the output must be that, but for fingerprints. A backslash continues a command.
func TestCommandsInTheManual(t *testing.T) {
	t.Run("through pipes", func(t *testing.T) {
		t.Parallel()
		runManual(t, folder.shell)
	})
	t.Run("on a terminal", func(t *testing.T) {
		t.Parallel()
		bars := 0
		runManual(t, func(f folder, command string) (string, int) {
			got := f.wired(onAll, command, "")
			bars += len(barPattern.FindAllString(got.terminal, 1))
			return got.screen(), got.status
		})
		if bars < 5 {
			t.Errorf("only %d commands showed a bar", bars)
		}
	})
}

func runManual(t *testing.T, run func(f folder, command string) (output string, status int)) {
	fingerprint, commands := regexp.MustCompile(`([0-9a-f]{4}-){7}[0-9a-f]{4}`), 0
	for _, page := range manualPages() {
		f := newFolder(t)
		text, err := os.ReadFile(page)
		f.must(err)
		text = f.withFreePorts(text)
		for _, block := range regexp.MustCompile("(?s)```console(\n.*?)```").FindAllStringSubmatch(string(text), -1) {
			for _, step := range strings.Split(block[1], "\n$ ")[1:] {
				commands++
				command, shown, _ := strings.Cut(strings.ReplaceAll(step, "\\\n", ""), "\n")
				out, status := run(f, command)
				want := fingerprint.ReplaceAllString(shown, "")
				if status != 0 || !strings.Contains(fingerprint.ReplaceAllString(out, ""), want) {
					t.Errorf("%s: %s gave status %d and\n%s", page, command, status, out)
				}
			}
		}
	}
	if commands < 15 {
		t.Errorf("only %d commands were found", commands)
	}
}

// withFreePorts changes each loopback address of a page, so that runs of it collide neither with each other nor with
// a server that the machine has.
func (f folder) withFreePorts(text []byte) []byte {
	address, free := regexp.MustCompile(`127\.0\.0\.1:\d+`), map[string]string{}
	for _, fixed := range address.FindAllString(string(text), -1) {
		if free[fixed] == "" {
			free[fixed] = f.freeAddress()
		}
	}
	return address.ReplaceAllFunc(text, func(fixed []byte) []byte { return []byte(free[string(fixed)]) })
}

var portsTried atomic.Int32

// freeAddress names each port once, and only ports below those that the system hands out. One from port 0 could go to
// another test before the page's server starts.
func (f folder) freeAddress() string {
	for tries := 1; ; tries++ {
		port := 10_000 + (100*os.Getpid()+int(portsTried.Add(1)))%20_000
		listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
		if err == nil {
			f.must(listener.Close())
			return listener.Addr().String()
		}
		if tries == 100 {
			f.must(err)
		}
	}
}
