package cli

import (
	"io"
	"strings"
	"testing"
)

func TestTheMainJobFitsTheFirstScreenOfHelp(t *testing.T) {
	var help strings.Builder
	if status := run([]string{"--help"}, nil, &help, io.Discard); status != 0 {
		t.Fatalf("status %d", status)
	}
	screen, _, _ := strings.Cut(help.String(), "\n\nKey\n")
	if lines := strings.Count(screen, "\n") + 1; lines > 24 {
		t.Errorf("%d lines come before the rare flags:\n%s", lines, screen)
	}
	for _, flag := range []string{"key", "leak", "errors", "reply-share", "seed", "fingerprint"} {
		if !strings.Contains(screen, "\n  --"+flag+"=") {
			t.Errorf("the first screen lacks --%s", flag)
		}
	}
}
