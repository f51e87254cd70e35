package keyfile

import (
	"bytes"
	"regexp"
)

// A layout is what a sample of text looks like in one alphabet.
type layout struct {
	start   int    // of the data, after comments, titles and a label
	first   []byte // the data's first line, from its first token on
	census  census // of the data
	titled  bool
	columns bool // there are a few, or a title names several, or the numbers have decimal commas
	offsets bool // each line starts with one, as in a dump
	elided  bool
}

const maxTitles = 3

func (a *alphabet) layout(sample []byte) *layout {
	type line struct {
		text  []byte
		start int
	}
	var lines []line
	at := 0
	for text := range bytes.Lines(sample) {
		content, comment, _ := bytes.Cut(text, []byte("#"))
		if len(comment) > 0 && spreadsheetError.Match(text[len(content):]) {
			content = text[:len(content)+2]
		}
		if count(content, a.separators.has) < len(content) || hasPrefix(content, emptyCell) {
			lines = append(lines, line{bytes.TrimSuffix(content, []byte("\n")), at})
		}
		at += len(text)
	}

	l := new(layout)
	titles := 0
	for titles < min(maxTitles, len(lines)-1) && a.isTitle(lines[titles].text) {
		// A single word names a column, and what follows it is data, however odd.
		if titles++; !bytes.ContainsAny(bytes.TrimSpace(lines[titles-1].text), " =") {
			break
		}
	}
	// Base64 in short groups could be taken for words, so only a long line shows where titles end.
	if titles > 0 && a == base64Text && longestRun(lines[titles].text) <= maxWord {
		titles = 0
	}
	if titles > 0 {
		named := fields(lines[titles-1].text)
		l.titled, l.columns = true, named > 1 && named == fields(lines[titles].text)
	}
	if lines = lines[titles:]; len(lines) == 0 {
		return l
	}
	label := labelLength(lines[0].text)
	l.start, lines[0].text, l.titled = lines[0].start+label, lines[0].text[label:], l.titled || label > 0
	for l.first = bytes.TrimPrefix(bytes.TrimLeft(lines[0].text, " "), []byte("b'")); len(l.first) > 0 && l.first[0] != '\\' && a.separators.has(l.first[0]) == 1; {
		l.first = l.first[1:]
	}
	// The last line may be cut short, so it does not count.
	perLine, width := a.tokens(lines[0].text)
	few, offsets := perLine > 1 && (perLine < 4 || perLine < 8 && width == 1) && len(lines) > 1, uint(1)
	for i, line := range lines[:max(min(2, len(lines)), len(lines)-1)] {
		n, _ := a.tokens(line.text)
		if few = few && n == perLine; i < 3 {
			start := bytes.TrimLeft(line.text, " ")
			offsets &= isZero(uint64(count(start[:min(2, len(start))], isZeroDigit) - 2))
		}
	}
	l.columns, l.offsets = l.columns || few, a == hexText && perLine > 1 && width >= 4 && len(lines) > 1 && offsets == 1 && hasPrefix(l.first, "0000")

	decimalCommas := len(lines) >= minText
	for _, line := range lines {
		l.census.add(line.text)
		l.elided = l.elided || bytes.Contains(line.text, []byte("..."))
		text := bytes.Trim(line.text, `" `)
		decimalCommas = decimalCommas && (len(text) < 3 || text[1] == ',' && count(text[2:], isZeroDigit) == len(text)-2)
	}
	l.columns = l.columns || decimalCommas && bytes.Contains(lines[0].text, []byte(",0"))
	return l
}

func isZeroDigit(c byte) uint { return is(c, '0') }

// tokens returns how many a line has, and the number of digits in its first.
func (a *alphabet) tokens(line []byte) (n, firstWidth int) {
	before := uint(1)
	for i, c := range line {
		separator := a.separators.has(c)
		if before > separator {
			if n++; n == 1 {
				token := line[i:][:a.tokenLength(line[i:])]
				if firstWidth = len(token); a == bitsText && spelledOut(token) {
					firstWidth = 1
				}
			}
		}
		before = separator
	}
	return n, firstWidth
}

// maxWord is the longest run of letters and digits in a title.
const maxWord = 16

func longestRun(line []byte) (longest uint) {
	var run uint
	for _, c := range line {
		_, ok := base64Digit(c)
		run = (run + 1) & -(ok &^ is(c, '-') &^ is(c, '_') &^ is(c, '/'))
		longest = max(longest, run)
	}
	return longest
}

// isTitle reports whether a line is words. It must not be a line of data with a slip in it, for that
// would be dropped in silence.
func (a *alphabet) isTitle(line []byte) bool {
	if len(line) > 200 || bytes.Contains(line, []byte("#")) || longestRun(line) > maxWord {
		return false
	}
	if missingValue.Match(line) {
		return false
	}
	letters, all := count(line, isWordLetter), count(line, isWordLetter)+count(line, isDigit)
	if a == base64Text {
		return letters > 0 && !mixedCase(line) && (len(line) <= 24 || bytes.ContainsAny(bytes.TrimSpace(line), " \t"))
	}
	foreign := count(line, func(c byte) uint { _, ok := a.digit(c); return isWordLetter(c) &^ ok })
	trimmed := bytes.TrimLeft(line, " \t[({\"'")
	if hasPrefix(trimmed, "0x") || hasPrefix(trimmed, "0b") || hasPrefix(trimmed, `\x`) || spelledOut(trimmed) || labelLength(line) > 0 && !a.isTitle(line[labelLength(line):]) && len(line)-labelLength(line) > 8 {
		return false
	}
	if a == bitsText {
		return 4*foreign >= all && foreign > count(line, newCharset("OolI").has)
	}
	return 4*foreign >= all && all >= 3
}

// emptyCell is how a table of one column writes a missing value.
const emptyCell = "\"\"\n"

// missingValue matches what programs write in the place of a number.
var missingValue = regexp.MustCompile(`(?i)^[\s"'+-]*(nan|inf|infinity|n/?a|<na>|null|none|[^\x00-\x7f])[\s"',;]*$`)

// spreadsheetError matches the ones that look like a comment.
var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)`)

func isWordLetter(c byte) uint { return isLetter(c) | isNotASCII(c) }

// mixedCase reports whether a capital follows a small letter, as in base64 and not in words.
func mixedCase(line []byte) bool {
	var mixed uint
	for i := 1; i < len(line); i++ {
		mixed |= isLower(line[i-1]) & isUpper(line[i])
	}
	return mixed == 1
}

// labelLength returns the length of a start such as "Key: " or "KEY=", or 0.
func labelLength(line []byte) int {
	head := line[:min(len(line), 32)]
	end := bytes.IndexByte(head, ':')
	if end < 0 {
		end = bytes.IndexByte(head, '=')
	}
	if end < 1 || len(bytes.Trim(line[end:], ":= \t,\"'")) == 0 {
		return 0
	}
	name := bytes.TrimSpace(line[:end])
	inName := func(c byte) uint { return isWordLetter(c) | isDigit(c) | is(c, ' ') | is(c, '_') | is(c, '-') }
	notHex := func(c byte) uint { return isWordLetter(c) &^ isHexLetter(c) }
	if len(name) < 3 || isWordLetter(name[0]) == 0 || count(name, inName) < len(name) || count(name, notHex) < 2 || mixedCase(name) {
		return 0
	}
	return end + 1
}

// fields counts the cells of a line of a table.
func fields(line []byte) (n int) {
	for cell := range bytes.FieldsFuncSeq(line, func(r rune) bool { return newCharset(",;\t").has(byte(r)) == 1 }) {
		if len(bytes.Trim(cell, `" `)) > 0 {
			n++
		}
	}
	return n
}
