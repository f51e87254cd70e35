package cli

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// printable escapes every character that a terminal would interpret rather than show. Every line that
// may hold a file's name or contents goes through it.
func printable(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if isShown(r) {
			b.WriteRune(r)
		} else {
			for _, c := range []byte(s[:size]) {
				fmt.Fprintf(&b, `\x%02x`, c)
			}
		}
		s = s[size:]
	}
	return b.String()
}

func isShown(r rune) bool { return unicode.IsGraphic(r) && r != utf8.RuneError }

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./,:+-][A-Za-z0-9_./,:+%=-]*$`)

// commandLine writes a command so that a POSIX shell takes each argument as it is.
func commandLine(args ...string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		switch {
		case plainWord.MatchString(arg):
			words[i] = arg
		case printable(arg) == arg:
			words[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		default:
			// A quote is written in hex, so that a shell without $'…' still sees one harmless word.
			escaped := strings.NewReplacer(`\`, `\x5c`, "'", `\x27`).Replace(arg)
			words[i] = "$'" + printable(escaped) + "'"
		}
	}
	return strings.Join(words, " ")
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
