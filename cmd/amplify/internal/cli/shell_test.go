package cli

import (
	"bytes"
	"strings"
	"testing"
)

func TestWordsForWindows(t *testing.T) {
	for arg, want := range map[string]string{
		"secret.bin": "secret.bin",
		"10%":        "10%",
		"2^-64":      `"2^-64"`,
		"my clé.bin": `"my clé.bin"`,
		"a,b":        `"a,b"`,
		"a&b's":      `"a&b's"`,
		"$(a)`”!":    `"?(a)???"`,
		"%PATH%":     `"?PATH%"`,
	} {
		if got := windowsWord(arg); got != want {
			t.Errorf("%s became %s, and not %s", arg, got, want)
		}
	}
}

// Windows' cmd removes a caret that is not in quotes, so --leak 2^16 arrives as 216.
func TestLostCaret(t *testing.T) {
	for flags, typed := range map[string]string{
		"--leak 216": "2^16", "--leak 104": "10^4", "--leak 0 --seed-leak 28": "2^8",
		"--leak 200": "", "--leak 100": "", "--leak 2^16": "", "--leak 25%": "", "--min-entropy 236": "",
	} {
		var out bytes.Buffer
		status := run(strings.Fields("budget --key-bits 1e6 "+flags), nil, &out, &out)
		_, warning, warned := strings.Cut(out.String(), "If you typed ")
		if status != 0 || warned != (onWindows && typed != "") || warned && !strings.HasPrefix(warning, typed+",") {
			t.Errorf("%s gave status %d and\n%s", flags, status, &out)
		}
	}
}
