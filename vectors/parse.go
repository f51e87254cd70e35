package vectors

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/internal/system/memory"
)

// maxOther bounds the text between two values, so that endless input is refused.
const maxOther = 1 << 20

// Read reads a request or a response. One without cases is an error. Errors about the contents match
// [amplify.ErrInvalid].
func Read(r io.Reader) (*File, error) {
	p := &parser{file: File{ratio: -1}, room: memory.Allowed(1<<34, 0) / 8}
	in := bufio.NewReaderSize(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), 64<<10)
	for number, end := 1, false; !end; number++ {
		line, err := p.readLine(in)
		end = err == io.EOF
		if end || err == nil {
			err = p.parseLine(bytes.TrimSpace(line))
		}
		if errors.Is(err, amplify.ErrInvalid) {
			return nil, invalid("line %d: %v", number, err)
		} else if err != nil {
			return nil, err
		}
	}
	if len(p.file.entries) == 0 {
		return nil, invalid("the file has no cases")
	}
	for _, e := range p.file.entries {
		if e.key == nil || e.seed == nil {
			return nil, invalid("COUNT = %d lacks its INPUT or its SEED", e.count)
		}
	}
	return &p.file, nil
}

type parser struct {
	file     File
	trevisan extractor.Trevisan // what the header has said of its parameters
	other    int                // bytes since the last value
	room     int64              // for values
}

// readLine lets only a line that starts like a value be long.
func (p *parser) readLine(in *bufio.Reader) (line []byte, err error) {
	for err = bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
		var piece []byte
		piece, err = in.ReadSlice('\n')
		line = append(line, piece...)
		isValue := len(p.file.entries) > 0 && valueLine.Match(line[:min(len(line), 32)])
		if !isValue && p.other+len(line) > maxOther {
			return nil, invalid("no case follows in a million characters, so this is not a .req or .rsp file")
		}
		if int64(len(line)) > p.room {
			return nil, invalid("the file is too long to hold in memory")
		}
	}
	p.other += len(line)
	return line, err
}

var (
	valueLine    = regexp.MustCompile(`^\s*(INPUT|SEED|OUTPUT)\s*=`)
	countLine    = regexp.MustCompile(`^COUNT\s*=\s*(\d{1,9})$`)
	headerLine   = regexp.MustCompile(`(?i)^(input length|output length|compression ratio)\s*:\s*(.*)$`)
	trevisanLine = regexp.MustCompile(`(?i)^(field bits|design)\s*:\s*(\w{1,20})$`)
	ratioForm    = regexp.MustCompile(`^\d{1,12}([./]\d{1,20})?$`)
)

func (p *parser) parseLine(line []byte) error {
	f := &p.file
	if comment, ok := bytes.CutPrefix(line, []byte("#")); ok {
		return p.parseComment(strings.TrimSpace(strings.ReplaceAll(string(comment), "\u00a0", " ")))
	}
	if m := valueLine.FindSubmatch(line[:min(len(line), 32)]); m != nil && len(f.entries) > 0 {
		return p.parseValue(string(m[1]), bytes.TrimSpace(line[len(m[0]):]))
	}
	m := countLine.FindSubmatch(line)
	switch {
	case len(line) == 0 || string(line) == "[EXTRACT]":
	case m == nil:
		return invalid("expected a comment, [EXTRACT], COUNT, or after that INPUT, SEED or OUTPUT")
	case f.function == nil:
		return invalid("no comment before the first case names a family, such as ToeplitzHashing")
	case f.keyBits == 0:
		return invalid("no comment before the first case gives the Input Length")
	default:
		count, _ := strconv.Atoi(string(m[1]))
		f.entries = append(f.entries, entry{count: count})
	}
	return nil
}

// parseValue sets the INPUT, SEED or OUTPUT of the current case.
func (p *parser) parseValue(name string, digits []byte) error {
	e := &p.file.entries[len(p.file.entries)-1]
	var field *[]byte
	switch name {
	case "INPUT":
		field = &e.key
	case "SEED":
		field = &e.seed
	case "OUTPUT":
		field = &e.output
	}
	value, err := hex.AppendDecode([]byte{}, digits) // not nil, even if empty
	if err != nil || *field != nil {
		return invalid("%s must be whole bytes in hex, once in each case", name)
	}
	*field = value
	p.other = 0
	p.room -= int64(len(value)) + 64
	return nil
}

// parseComment reads the header, which is written as comments. It ignores other comments.
func (p *parser) parseComment(text string) error {
	f := &p.file
	before := *f
	if function, ok := functionNamed(text); ok {
		f.function = function
	}
	if m := trevisanLine.FindStringSubmatch(text); m != nil {
		p.setTrevisanField(m[1], m[2])
	}
	if _, ok := f.function.(extractor.Trevisan); ok {
		f.function = p.trevisan
	}
	if m := headerLine.FindStringSubmatch(text); m != nil {
		if err := f.setHeaderField(m[1], m[2]); err != nil {
			return err
		}
	}
	if len(f.entries) > 0 && !f.sameHeader(&before) {
		return invalid("a second header begins; keep each in a file of its own")
	}
	return nil
}

// setTrevisanField leaves a wrong value to be refused when it is used.
func (p *parser) setTrevisanField(name, value string) {
	if strings.EqualFold(name, "design") {
		p.trevisan.Design = extractor.Design(value)
		return
	}
	p.trevisan.FieldBits, _ = strconv.Atoi(value)
}

// functionNamed accepts both randextract's names and this library's.
func functionNamed(text string) (extractor.Function, bool) {
	for _, function := range []extractor.Function{extractor.Trevisan{}, extractor.Dodis{}} {
		if text == function.String() {
			return function, true
		}
	}
	for family, name := range randextractNames {
		if text == name {
			return family, true
		}
	}
	family, err := amplify.ParseFamily(text)
	return family, err == nil
}

func (f *File) setHeaderField(name, value string) error {
	if strings.EqualFold(name, "compression ratio") {
		if !ratioForm.MatchString(value) {
			return invalid("the compression ratio is not a number such as 0.5")
		}
		if r, ok := new(big.Rat).SetString(value); ok {
			f.ratio, _ = r.Float64()
		}
		return nil
	}
	n, err := strconv.Atoi(value)
	if err != nil || n < 1 || n > amplify.MaxKeyBits {
		return invalid("the %s is not a number from 1 to %d", strings.ToLower(name), amplify.MaxKeyBits)
	}
	if strings.EqualFold(name, "input length") {
		f.keyBits = n
	} else {
		f.outBits = n
	}
	return nil
}

func (f *File) sameHeader(g *File) bool {
	return f.function == g.function && f.keyBits == g.keyBits && f.outBits == g.outBits && f.ratio == g.ratio
}
