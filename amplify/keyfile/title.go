package keyfile

import (
	"bytes"
	"regexp"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// Titles and labels are skipped. The tests for them are therefore narrow: a line of data with a typo
// must not pass for a title, or its bits would be dropped silently.

const (
	maxTitles     = 3   // lines
	maxTitleBytes = 200 // in one line
	maxWord       = 16  // the longest run of letters and digits in a title
	maxLabelBytes = 32  // including the ':' or '='
)

// countTitles returns how many of the first lines are titles, or a spreadsheet's blank rows among them.
// The last line is always data.
func (a *alphabet) countTitles(lines []line) int {
	n, titles := 0, 0
	afterName := false // of a column, so that an empty cell is a missing value
	for i, l := range lines[:len(lines)-1] {
		if l.isEmptyCell() {
			if titles > 0 && !afterName {
				n = i + 1
			}
			continue
		}
		isUnderName := afterName && l.start == lines[n-1].end()
		if titles == maxTitles || isUnderName || !a.isTitle(l.text) {
			break
		}
		titles++
		n = i + 1
		afterName = isColumnName(l.text)
	}
	// Base64 in short groups could be taken for words, so only a long run shows where titles end.
	if n > 0 && a == base64Text && longestRun(lines[n].text) <= maxWord {
		return 0
	}
	return n
}

// isColumnName reports whether a title is a single word.
func isColumnName(title []byte) bool { return !bytes.ContainsAny(bytes.TrimSpace(title), " =") }

// missingValue matches what programs write in place of a number.
var missingValue = regexp.MustCompile(`(?i)^[\s"'+-]*(nan|inf|infinity|n/?a|<na>|null|none|[^\x00-\x7f])[\s"',;]*$`)

// isTitle reports whether a line is words rather than data.
func (a *alphabet) isTitle(text []byte) bool {
	switch {
	case len(text) > maxTitleBytes, longestRun(text) > maxWord:
		return false
	case bytes.Contains(text, []byte("#")), missingValue.Match(text):
		return false
	case a == base64Text:
		return isBase64Title(text)
	case a == decimalText && sniff.Count(text, sniff.IsWordLetter) <= sniff.Count(text, scan.IsExponentMark):
		return false
	case a == decimalText && startsWithHexNumber(text):
		return false
	case startsLikeData(text), a.isLabelledData(text):
		return false
	}
	return a.hasForeignLetters(text)
}

// startsWithHexNumber reports whether a line or a cell does.
func startsWithHexNumber(text []byte) bool {
	_, text = scan.CutSign(bytes.TrimLeft(text, commonSeparators))
	return scan.HasRadixPrefix(text)
}

// isBase64Title judges by case and spacing, since every letter is a digit of base64.
func isBase64Title(text []byte) bool {
	const maxUnspacedBytes = 24
	if sniff.Count(text, sniff.IsWordLetter) == 0 || mixedCase(text) {
		return false
	}
	return len(text) <= maxUnspacedBytes || bytes.ContainsAny(bytes.TrimSpace(text), " \t")
}

// startsLikeData reports whether a line starts with a number's prefix, or with a bit that is spelled out.
func startsLikeData(text []byte) bool {
	text = bytes.TrimLeft(text, " \t[({\"'")
	return sniff.HasPrefix(text, "0x") || sniff.HasPrefix(text, "0b") || sniff.HasPrefix(text, `\x`) || spelledOut(text)
}

// isLabelledData tells "key: 9f86d081884c" from a title such as "link: 7".
func (a *alphabet) isLabelledData(text []byte) bool {
	const maxTitleValueBytes = 8
	label := labelLength(text)
	value := text[label:]
	return label > 0 && !a.isTitle(value) && len(value) > maxTitleValueBytes
}

// bitLookalikes are the letters that get typed for 0 and 1.
var bitLookalikes = sniff.NewCharset("OolI")

// hasForeignLetters reports whether too many letters lie outside the alphabet to be typos: at least a
// quarter of the line's letters and digits.
func (a *alphabet) hasForeignLetters(text []byte) bool {
	isForeign := func(c byte) uint {
		_, ok := a.digit(c)
		return sniff.IsWordLetter(c) &^ ok
	}
	foreign := sniff.Count(text, isForeign)
	all := sniff.Count(text, sniff.IsWordLetter) + sniff.Count(text, sniff.IsDigit)
	if 4*foreign < all {
		return false
	}
	if a == bitsText || a == decimalText {
		return foreign > sniff.Count(text, bitLookalikes.Has)
	}
	return all >= 3
}

// labelLength returns the length of a label such as "Key:" or "KEY=" at the start of a line, or 0.
func labelLength(text []byte) int {
	head := text[:min(len(text), maxLabelBytes)]
	end := bytes.IndexByte(head, ':')
	equals := bytes.IndexByte(head, '=')
	if end < 0 || 0 <= equals && equals < end && isColonHex(text[equals+1:]) {
		end = equals
	}
	if end < 1 {
		return 0
	}
	hasValue := len(bytes.Trim(text[end:], ":= \t,\"'")) > 0
	if !hasValue || !isLabelName(bytes.TrimSpace(text[:end])) {
		return 0
	}
	return end + 1
}

var colonHexPunctuation = sniff.NewCharset(": \t\"';")

// isColonHex tells 9f:86:d0:81 from a time of day, which may follow the '=' of a title.
func isColonHex(text []byte) bool {
	allowed := func(c byte) uint { return sniff.IsDigit(c) | sniff.IsHexLetter(c) | colonHexPunctuation.Has(c) }
	return sniff.Count(text, allowed) == len(text) && bytes.Count(text, []byte(":")) > 2
}

// isLabelName reports whether name is made of words, and could be neither hex nor base64.
func isLabelName(name []byte) bool {
	if len(name) < 3 || sniff.IsWordLetter(name[0]) == 0 {
		return false
	}
	allowed := func(c byte) uint {
		return sniff.IsWordLetter(c) | sniff.IsDigit(c) | sniff.Is(c, ' ') | sniff.Is(c, '_') | sniff.Is(c, '-')
	}
	notHex := func(c byte) uint { return sniff.IsWordLetter(c) &^ sniff.IsHexLetter(c) }
	return sniff.Count(name, allowed) == len(name) && sniff.Count(name, notHex) >= 2 && !mixedCase(name)
}

// longestRun returns the length of the longest run of letters, digits and '+'.
func longestRun(text []byte) (longest uint) {
	var run uint
	for _, c := range text {
		_, ok := base64Digit(c)
		inRun := ok &^ sniff.Is(c, '-') &^ sniff.Is(c, '_') &^ sniff.Is(c, '/')
		run = (run + 1) & -inRun
		longest = max(longest, run)
	}
	return longest
}

// mixedCase reports whether a capital follows a lowercase letter, as in base64 but not in words.
func mixedCase(text []byte) bool { return humps(text) > 0 }

// humps counts the capitals that follow a lowercase letter.
func humps(text []byte) (n int) {
	for i := 1; i < len(text); i++ {
		n += int(sniff.IsLower(text[i-1]) & sniff.IsUpper(text[i]))
	}
	return n
}
