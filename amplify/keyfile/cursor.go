package keyfile

import (
	"bytes"
	"fmt"

	"github.com/privamp/privamp/amplify/internal/scan"
)

// A cursor is a place in text, which errors give instead of what stands there.
type cursor struct {
	in           *scan.Window
	line, column int // of the next byte, from 1
	// unit is "" for a whole file. For values that were taken out of one, each on a line of its own, it
	// says what those lines count.
	unit string
}

func newCursor(in *scan.Window, unit string) cursor {
	return cursor{in: in, line: 1, column: 1, unit: unit}
}

func (c *cursor) place() string {
	if c.unit != "" {
		return fmt.Sprintf("%s %d", c.unit, c.line)
	}
	return fmt.Sprintf("line %d, column %d", c.line, c.column)
}

// skipLines skips n bytes, which may span lines.
func (c *cursor) skipLines(n int) {
	text := c.in.Peek(n)
	lastNewline := bytes.LastIndexByte(text, '\n')
	if lastNewline >= 0 {
		c.line += bytes.Count(text, []byte("\n"))
		c.column = 1
	}
	c.column += len(text[lastNewline+1:])
	c.in.Skip(n)
}

// advance skips n bytes of one line.
func (c *cursor) advance(n int) {
	c.column += n
	c.in.Skip(n)
}

// nextLine skips a newline.
func (c *cursor) nextLine() {
	c.in.Skip(1)
	c.line++
	c.column = 1
}

// peekToken returns enough input to recognise a word, a number or a prefix, and how many of those bytes
// belong to the next token. It waits for more input only if the token does not end in what has arrived.
func (c *cursor) peekToken(a *alphabet) (head []byte, n int) {
	head = c.in.Rest()
	head = head[:min(scan.HeadBytes, len(head))]
	n = a.tokenLength(head)
	if n == len(head) {
		head = c.in.Peek(scan.HeadBytes)
		n = a.tokenLength(head)
	}
	return head, n
}

// peekLine returns the start of the rest of a line. It waits for more input only if the line has not ended.
func (c *cursor) peekLine() []byte {
	text := c.in.Rest()
	text = text[:min(len(text), maxTitleBytes)]
	if bytes.IndexByte(text, '\n') < 0 {
		return c.in.Peek(maxTitleBytes)
	}
	return text
}
