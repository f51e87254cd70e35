package armor

import (
	"bufio"
	"bytes"
	"html"
	"io"
)

// An htmlText gives the text of HTML, well enough for armor: tags are dropped, and entities are replaced.
type htmlText struct {
	in      *bufio.Reader
	inTag   bool
	pending []byte // the rest of an entity's text
}

func newHTMLText(r io.Reader) *htmlText { return &htmlText{in: bufio.NewReader(r)} }

func (h *htmlText) Read(b []byte) (n int, err error) {
	for n < len(b) {
		if len(h.pending) > 0 {
			copied := copy(b[n:], h.pending)
			h.pending = h.pending[copied:]
			n += copied
			continue
		}
		c, err := h.in.ReadByte()
		switch {
		case err != nil:
			return n, err
		case h.inTag || c == '<':
			h.inTag = c != '>'
		case c == '&':
			h.pending = h.entity()
		default:
			b[n] = c
			n++
		}
	}
	return n, nil
}

// entity reads what follows an ampersand, and returns the text that both stand for.
func (h *htmlText) entity() []byte {
	const longest = len("#x000000;")
	next, _ := h.in.Peek(longest)
	name := "&" + string(next[:bytes.IndexByte(next, ';')+1])
	text := html.UnescapeString(name)
	if text == name {
		return []byte("&")
	}
	h.in.Discard(len(name) - len("&"))
	return []byte(text)
}
