package armor

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// maxMailGap bounds the input that passes without a byte of a file. It has room for maxOther in any encoding.
	maxMailGap = 4 * maxOther
	maxDepth   = 16
	maxParts   = 1000
	// peekBytes is how far a mail's header is looked for.
	peekBytes = 64 << 10
)

// parts takes a saved mail apart, in constant memory. Any other text is a mail of one part.
type parts struct {
	source  *source
	first   io.Reader   // the whole input, until it has been asked for
	open    []container // that hold the current part, outermost first
	count   int
	damaged bool // some of the mail did not decode
	tooLong bool // some of it is beyond the limits
}

type container struct {
	*multipart.Reader
	depth int
}

func newParts(r io.Reader) *parts {
	s := &source{r: r, left: maxMailGap}
	return &parts{source: s, first: s}
}

// next returns the decoded content of the next part, or nil if there is none.
func (p *parts) next() *bufio.Reader {
	if whole := p.first; whole != nil {
		p.first = nil
		if content := p.enter(whole, 0); content != nil {
			return content
		}
	}
	for len(p.open) > 0 {
		inner := p.open[len(p.open)-1]
		part, err := inner.NextRawPart()
		if err != nil {
			p.damaged = p.damaged || err != io.EOF
			p.open = p.open[:len(p.open)-1]
			continue
		}
		p.count++
		if p.count > maxParts {
			p.tooLong = true
			return nil
		}
		if content := p.decode(part.Header, part, inner.depth); content != nil {
			return content
		}
	}
	return nil
}

// enter returns content as it is, unless that is a mail itself, as one that was forwarded is. It returns nil for
// content whose parts come next.
func (p *parts) enter(content io.Reader, depth int) *bufio.Reader {
	in := withoutByteOrderMark(content)
	start, _ := in.Peek(peekBytes) // the source keeps any error
	text := bytes.TrimLeft(start, " \t\r\n")
	if !isMail(text) {
		return in
	}
	in.Discard(len(start) - len(text))
	message, err := mail.ReadMessage(&lineEnds{r: in})
	if err != nil {
		p.damaged = true
		return nil
	}
	return p.decode(textproto.MIMEHeader(message.Header), message.Body, depth)
}

// decode is [parts.enter] for the body under a header.
func (p *parts) decode(header textproto.MIMEHeader, body io.Reader, depth int) *bufio.Reader {
	if depth >= maxDepth {
		p.tooLong = true
		return nil
	}
	mediaType, boundary := typeOf(header)
	if boundary != "" {
		p.open = append(p.open, container{multipart.NewReader(body, boundary), depth + 1})
		return nil
	}
	body = &untilDamage{r: decoded(body, header.Get("Content-Transfer-Encoding")), parts: p}
	if mediaType == "text/html" {
		body = newHTMLText(body)
	}
	return p.enter(body, depth+1)
}

// Neither encoding can give these, so they show armor that was decoded and then saved under the mail's header.
var (
	notBase64          = regexp.MustCompile(`-----BEGIN AMPLIFY`)
	notQuotedPrintable = regexp.MustCompile(`[A-Za-z0-9+/=]=\r?\n[> ]*-----END AMPLIFY`)
)

func decoded(body io.Reader, encoding string) io.Reader {
	in := bufio.NewReaderSize(body, peekBytes) // which bounds a line of quoted-printable
	start, _ := in.Peek(peekBytes)             // the source keeps any error
	switch {
	case strings.EqualFold(encoding, "base64") && !notBase64.Match(start):
		return base64.NewDecoder(base64.StdEncoding, filter{in})
	case strings.EqualFold(encoding, "quoted-printable") && !notQuotedPrintable.Match(start):
		return quotedprintable.NewReader(in)
	}
	return in
}

// isMail reports whether text starts with a header that says how the rest is encoded.
func isMail(start []byte) bool {
	start, _ = io.ReadAll(&lineEnds{r: bytes.NewReader(start)})
	message, err := mail.ReadMessage(bytes.NewReader(start))
	if err != nil {
		return false
	}
	header := textproto.MIMEHeader(message.Header)
	if _, boundary := typeOf(header); boundary != "" {
		return bytes.Contains(start, []byte("\n--"+boundary)) // or else the header was pasted above the text
	}
	return header.Get("Content-Type") != "" || header.Get("Content-Transfer-Encoding") != ""
}

// typeOf returns the media type, and the boundary if that type has parts.
func typeOf(header textproto.MIMEHeader) (mediaType, boundary string) {
	mediaType, parameters, _ := mime.ParseMediaType(header.Get("Content-Type"))
	if !strings.HasPrefix(mediaType, "multipart/") {
		return mediaType, ""
	}
	return mediaType, parameters["boundary"]
}

// withoutByteOrderMark turns text that starts with one into plain UTF-8.
func withoutByteOrderMark(r io.Reader) *bufio.Reader {
	in := bufio.NewReaderSize(r, peekBytes)
	start, _ := in.Peek(2)
	switch string(start) {
	case "\xef\xbb", "\xff\xfe", "\xfe\xff":
		return bufio.NewReaderSize(transform.NewReader(in, unicode.BOMOverride(transform.Nop)), peekBytes)
	}
	return in
}

// A lineEnds turns CRLF and CR into LF, since the parsers of mail take neither CR alone nor a mixture.
type lineEnds struct {
	r       io.Reader
	afterCR bool
}

func (l *lineEnds) Read(b []byte) (kept int, err error) {
	n, err := l.r.Read(b)
	for _, c := range b[:n] {
		isSecondHalf := l.afterCR && c == '\n'
		l.afterCR = c == '\r'
		if l.afterCR {
			c = '\n'
		}
		if !isSecondHalf {
			b[kept] = c
			kept++
		}
	}
	return kept, err
}

// An untilDamage ends a part where it stops decoding, since a file may be whole before that or in another part.
type untilDamage struct {
	r     io.Reader
	parts *parts
	ended bool
}

func (u *untilDamage) Read(b []byte) (int, error) {
	if u.ended {
		return 0, io.EOF
	}
	n, err := u.r.Read(b)
	if err == nil {
		return n, nil
	}
	u.ended = true
	u.parts.damaged = u.parts.damaged || err != io.EOF
	return n, io.EOF
}
