package cli

import (
	"bytes"
	"io"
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

// Only the first party can make a shorter pad.
func TestAdviceAfterALostCaret(t *testing.T) {
	for line, want := range map[string]bool{
		"--key k --leak 216":                 true,
		"extract --key k --leak 216":         true,
		"--key k --leak 216 --seed s":        false,
		"stream --block-bits 999 --leak 216": false,
	} {
		command, err := newParser(new(grammar), io.Discard, io.Discard).Parse(strings.Fields(line))
		if err != nil {
			t.Fatal(err)
		}
		s := new(session)
		s.warnOfCarets(command)
		if len(s.warnings) != 1 || strings.Contains(s.warnings[0].String(), "--discard-earlier") != want ||
			strings.Contains(s.warnings[0].String(), "%!") {
			t.Errorf("%s: %q", line, s.warnings)
		}
	}
}
