package cli

import "strings"

// redirection is the word that stands for an operator such as < or 2>>. No argument can hold a zero byte.
const redirection = "\x00"

// commandWords splits the start of a shell's command into words, without their quotes. The first names
// the program. The last is the one being typed, which may be empty or have a quote open.
func commandWords(line string) []string {
	var (
		words   []string
		word    []byte
		started bool // a word has begun, though it may still be empty
		escaped bool
		quote   byte
	)
	endWord := func() {
		isAssignment := len(words) == 0 && strings.Contains(string(word), "=")
		if started && !isAssignment {
			words = append(words, string(word))
		}
		word, started = nil, false
	}
	for _, c := range []byte(line) {
		switch {
		case escaped && c == '\n':
			escaped = false
		case escaped:
			word = append(word, c)
			started, escaped = true, false
		case c == '\\' && quote != '\'':
			escaped = true
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
			word = append(word, c)
		case c == '\'' || c == '"':
			quote, started = c, true
		case c == ' ' || c == '\t' || c == '\n':
			endWord()
		case c == '<' || c == '>':
			if strings.Trim(string(word), "0123456789&") == "" { // part of the operator
				started = false
			}
			endWord()
			if len(words) == 0 || words[len(words)-1] != redirection {
				words = append(words, redirection)
			}
		default:
			word = append(word, c)
			started = true
		}
	}
	return append(words, string(word))
}
