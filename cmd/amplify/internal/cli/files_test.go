package cli

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/diag"
)

// errorOf runs a command line that must fail, in a folder with a key.
func errorOf(t *testing.T, line string) string {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("key", shake(250), 0o600); err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if status := run(strings.Fields(line), nil, &out, &out); status != diag.StatusUsage {
		t.Errorf("%s gave status %d", line, status)
	}
	return out.String()
}

func TestADeviceIsNoOutput(t *testing.T) {
	for _, flag := range []string{"--out", "--seed-out"} {
		got := errorOf(t, "--key key --leak 200 "+flag+" "+os.DevNull)
		if !strings.Contains(got, os.DevNull+" is a device") || !strings.Contains(got, flag) {
			t.Errorf("%s: %s", flag, got)
		}
	}
}

func TestAMissingPadNamesNoSystemCall(t *testing.T) {
	for _, line := range []string{
		"encrypt --pad missing -o message key", "pad status missing", "pad init missing --role first",
		"--key key --leak 200 --auth-pad missing",
	} {
		if got := errorOf(t, line); !strings.HasPrefix(got, "amplify: open missing: ") {
			t.Errorf("%s: %s", line, got)
		}
	}
}
