package vectors

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/system/memory"
)

// A File is a request (.req) or a response (.rsp), in which the randextract library exchanges test
// vectors. A request lacks the outputs. Get one from [Read] or [Generate].
type File struct {
	family  amplify.Family
	keyBits int
	outBits int     // 0 if the file does not say
	ratio   float64 // rounded, and negative if the file does not say
	entries []entry
}

// An entry's values are as in the file: big-endian integers, so padded on the left.
type entry struct {
	count             int
	key, seed, output []byte
}

// Family returns the file's family.
func (f *File) Family() amplify.Family { return f.family }

// KeyBits returns the length of each key.
func (f *File) KeyBits() int { return f.keyBits }

// Len returns the number of cases.
func (f *File) Len() int { return len(f.entries) }

// Request returns the file without its outputs.
func (f *File) Request() *File {
	request := *f
	request.entries = slices.Clone(f.entries)
	for i := range request.entries {
		request.entries[i].output = nil
	}
	return &request
}

// randextractNames are that library's names for the families it has.
var randextractNames = map[amplify.Family]string{
	amplify.Toeplitz:         "ToeplitzHashing",
	amplify.ModifiedToeplitz: "ModifiedToeplitzHashing",
}

// WriteTo writes the file, with a line that states the length of the output if that is known.
func (f *File) WriteTo(w io.Writer) (int64, error) {
	name := cmp.Or(randextractNames[f.family], f.family.String())
	text := fmt.Appendf(nil, "# CAVS\n# %s\n# Input Length : %d\n", name, f.keyBits)
	if f.outBits > 0 {
		text = fmt.Appendf(text, "# Compression ratio: %.2f\n", float64(f.outBits)/float64(f.keyBits))
		text = fmt.Appendf(text, "# Output Length : %d\n", f.outBits)
	} else if f.ratio >= 0 {
		text = fmt.Appendf(text, "# Compression ratio: %.2f\n", f.ratio)
	}
	text = append(text, "\n[EXTRACT]"...)
	var total int64
	for _, e := range f.entries {
		text = fmt.Appendf(text, "\nCOUNT = %d\nINPUT = %x\nSEED = %x\n", e.count, e.key, e.seed)
		if e.output != nil {
			text = fmt.Appendf(text, "OUTPUT = %x\n", e.output)
		}
		n, err := w.Write(text)
		total += int64(n)
		if err != nil {
			return total, err
		}
		text = text[:0]
	}
	return total, nil
}

func invalid(format string, a ...any) error { return errkind.Errorf(amplify.ErrInvalid, format, a...) }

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
	file      File
	hasFamily bool
	other     int   // bytes since the last value
	room      int64 // for values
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
	valueLine  = regexp.MustCompile(`^\s*(INPUT|SEED|OUTPUT)\s*=`)
	countLine  = regexp.MustCompile(`^COUNT\s*=\s*(\d{1,9})$`)
	headerLine = regexp.MustCompile(`(?i)^(input length|output length|compression ratio)\s*:\s*(.*)$`)
	ratioForm  = regexp.MustCompile(`^\d{1,12}([./]\d{1,20})?$`)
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
	case !p.hasFamily:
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
	if family, ok := familyNamed(text); ok {
		f.family = family
		p.hasFamily = true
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

// familyNamed accepts both randextract's names and this library's.
func familyNamed(text string) (amplify.Family, bool) {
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
	return f.family == g.family && f.keyBits == g.keyBits && f.outBits == g.outBits && f.ratio == g.ratio
}

// fromInteger converts a big-endian integer to a string of bits, or returns nil if it has another length.
func fromInteger(integer []byte, bits int) []byte {
	pad := -bits & 7
	if len(integer) != bitstring.Bytes(bits) || pad > 0 && integer[0]>>(8-pad) != 0 {
		return nil
	}
	s := make([]byte, len(integer))
	bitstring.Append(s, 0, integer, pad, bits)
	return s
}

func toInteger(s []byte, bits int) []byte {
	integer := make([]byte, len(s))
	bitstring.Append(integer, -bits&7, s, 0, bits)
	return integer
}
