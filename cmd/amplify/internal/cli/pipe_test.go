package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/diag"
)

func TestAClosedPipeEndsTheCommandQuietly(t *testing.T) {
	f := newFolder(t).withPads(200)
	f.run("encrypt --pad a.pad -o message text")
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	r.Close()
	for _, line := range []string{"decrypt --pad b.pad message", "--help", "debias --help"} {
		var stderr strings.Builder
		cmd := f.command(line)
		cmd.Stdout = w
		cmd.Stderr = &stderr
		cmd.Run()
		if status := cmd.ProcessState.ExitCode(); status != diag.StatusIO || stderr.Len() > 0 {
			t.Errorf("%s: status %d, %s", line, status, &stderr)
		}
	}
	f.run("decrypt --pad b.pad message")
}
