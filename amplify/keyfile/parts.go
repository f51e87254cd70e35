package keyfile

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// parts follows the titles that divide a file's data, such as "# bits" and "# bases". Only one part may be secret.
type parts struct {
	names []string // of the first few
	count int
	title string // of the part that the next data starts, or "" if that goes on with the last
}

const advisePart = "If only one is secret, save that alone."

// partsAfter starts with the text that comes before the first data.
func partsAfter(top []byte) *parts {
	p := &parts{title: "line 1"}
	number := 0
	for text := range bytes.Lines(top) {
		number++
		p.addTitle(text, number)
	}
	return p
}

// addTitle takes a comment, a title or a label, of which it keeps no more than a name.
func (p *parts) addTitle(text []byte, line int) {
	text, _, _ = bytes.Cut(text, []byte("\n"))
	isBlank := len(bytes.Trim(text, "# \t")) == 0 && bytes.Count(text, []byte("#")) < 2
	text = bytes.Trim(text, "#:=- \t")
	switch {
	case isBlank:
	case len(text) > 0 && isName(text) && sniff.Count(text, sniff.IsDigit) <= 2: // more could be a part of a key
		p.title = fmt.Sprintf("line %d (%q)", line, strings.ToValidUTF8(string(text), "?"))
	default:
		p.title = fmt.Sprintf("line %d", line)
	}
}

func (p *parts) addData() {
	const maxNamed = 8
	if p.title == "" {
		return
	}
	if p.count < maxNamed {
		p.names = append(p.names, p.title)
	}
	p.count++
	p.title = ""
}

func (p *parts) String() string {
	list := strings.Join(p.names, ", ")
	if p.count > len(p.names) {
		list += fmt.Sprintf(", and %d more", p.count-len(p.names))
	}
	return fmt.Sprintf("titles divide it into %d parts, at %s", p.count, list)
}

// doubt is for comments, which are skipped. p may be nil.
func (p *parts) doubt() sniff.Doubt {
	if p == nil || p.count < 2 {
		return sniff.Doubt{}
	}
	return sniff.Doubt{Cause: p.String() + ", and all count as key", Advice: advisePart}
}

// checkUndivided refuses data that has a title or a label, and further on another that is no comment.
func (a *alphabet) checkUndivided(l *layout) error {
	if !l.titled || a == base64Text { // in which any word is data
		return nil
	}
	p := partsAfter(l.sample[:l.start])
	for _, line := range l.data {
		title := a.titleIn(line.text)
		if len(title) > 0 {
			p.addTitle(title, 1+bytes.Count(l.sample[:line.start], []byte("\n")))
		}
		if len(title) < len(line.text) {
			p.addData()
		}
	}
	if p.count < 2 {
		return nil
	}
	return diag.Advise(refuse("%s", p.String()), advisePart)
}

// titleIn returns a line if it is a title, or its label, or nothing. Of digits it examines only their class.
func (a *alphabet) titleIn(text []byte) []byte {
	isForeign := func(c byte) uint { return sniff.IsWordLetter(c) &^ sniff.IsHexLetter(c) &^ sniff.Is(c|0x20, 'x') }
	switch {
	case sniff.Count(text, isForeign) < 2:
		return nil
	case a.isTitle(text):
		return text
	}
	return text[:labelLength(text)]
}
