package cli

import (
	"regexp"
	"runtime"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
)

const onWindows = runtime.GOOS == "windows"

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./,:+-][A-Za-z0-9_./,:+%=-]*$`)

// commandLine writes a command so that this system's shells take each argument as it is.
func commandLine(args ...string) string {
	quote := posixWord
	if onWindows {
		quote = windowsWord
	}
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = quote(arg)
	}
	return strings.Join(words, " ")
}

// repeatedFlags returns the arguments with which another command states the same terms.
func repeatedFlags(t *terms.Terms) (args []string) {
	for _, pair := range t.Repeated() {
		args = append(args, flagName(pair[0]))
		if pair[1] != "" {
			args = append(args, pair[1])
		}
	}
	return args
}

func posixWord(arg string) string {
	switch {
	case plainWord.MatchString(arg):
		return arg
	case printable(arg) == arg:
		return "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
	}
	// A quote is written in hex, so that a shell without $'…' still sees one harmless word.
	escaped := strings.NewReplacer(`\`, `\x5c`, "'", `\x27`).Replace(arg)
	return "$'" + printable(escaped) + "'"
}

// activeInQuotes is what cmd or PowerShell acts on even between double quotes. A percentage is harmless.
var activeInQuotes = regexp.MustCompile("[\"“”„$`!]|%\\b")

// windowsWord quotes for both cmd and PowerShell. They share no escape, so an active character becomes
// a question mark, which no file's name has.
func windowsWord(arg string) string {
	safe := activeInQuotes.ReplaceAllString(printable(arg), "?")
	if plainWord.MatchString(safe) && !strings.Contains(safe, ",") {
		return safe
	}
	return `"` + safe + `"`
}

// lostCaret is what is left of 2^5 to 2^36, or of 10^2 to 10^9, once cmd has removed the caret.
var lostCaret = regexp.MustCompile(`^(?:(2)([5-9]|[12]\d|3[0-6])|(10)([2-9]))$`)

// warnOfCarets looks at the flags in which too small a number would cost secrecy.
func (s *session) warnOfCarets(command *kong.Context) {
	advice := ""
	if extract, ok := command.Selected().Target.Addr().Interface().(*extractCommand); ok && extract.Seed == "" {
		advice = " Delete the new pad, its state and the seed file first, and add --discard-earlier."
	}
	for _, flag := range command.Flags() {
		leak, _ := flag.Target.Interface().(*terms.Amount)
		if leak == nil || !strings.HasSuffix(flag.Name, "leak") || !lostCaret.MatchString(leak.String()) {
			continue
		}
		power := lostCaret.ReplaceAllString(leak.String(), "$1$3^$2$4")
		s.warn(diag.LostCaret,
			"--%s is %s bits. If you typed %s, cmd has removed the caret and the output may be too long: "+
				`do not use it, and write "%[3]s" in quotes.%s`, flag.Name, leak.String(), power, advice)
	}
}
