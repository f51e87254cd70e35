package lines

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func file(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWords(t *testing.T) {
	for _, text := range []string{
		"a\né\na",
		"\ufeffa\r\n\r\n é \r\na\r\n",
		"a\ré\ra\r",
		"\xff\xfea\x00\n\x00\xe9\x00\n\x00a\x00", // UTF-16
	} {
		words, repeats, err := Words(file(t, text))
		if err != nil || repeats != 1 || !slices.Equal(words, []string{"a", "é"}) {
			t.Errorf("%q gives %q, %d, %v", text, words, repeats, err)
		}
	}
	_, _, err := Words(file(t, "a\n\xe9\n"))
	if err == nil || !strings.Contains(err.Error(), "line 2: this is not UTF-8") {
		t.Errorf("Latin-1 gives %v", err)
	}
}
