package ledger

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/errkind"
)

// The file is lines of text: a heading, one line for each entry, and a checksum of those. Version 2
// has more at the end of each entry.
const (
	version   = 2
	entryForm = "seed %s role %s key %d %s %s output %d confirm %d %x %x %x discarded %t"
	moreForm  = " epsilon %g total %d stray %d syndrome %d begins %x start %d width %d column %q"
	maxBytes  = 64 << 20
)

// ErrDamaged reports a ledger that cannot be trusted to list everything.
var ErrDamaged = errors.New("damaged ledger")

func marshal(entries []Entry, version int) []byte {
	b := fmt.Appendf(nil, "amplify ledger %d\n", version)
	for _, e := range entries {
		order := "msb"
		if e.Reading.LSBFirst {
			order = "lsb"
		}
		c := e.Confirmation
		b = fmt.Appendf(b, entryForm, e.Fingerprint, e.Role, e.KeyBits, e.Reading.Format, order, e.OutputBits,
			c.Bits, c.U, c.V, c.Tag, e.Discarded)
		if version >= 2 {
			r := e.Reading
			b = fmt.Appendf(b, moreForm, e.Log2Epsilon, e.TotalBits, e.StrayBits, e.SyndromeBits, e.SeedStart,
				r.StartByte, r.SampleWidth, r.Column)
		}
		b = append(b, '\n')
	}
	return fmt.Appendf(b, "checksum %x\n", blake2b.Sum256(b))
}

var headingForm = regexp.MustCompile(`^amplify ledger (\d{1,9})$`)

// parse takes only what marshal writes, though with any ends of lines and blank lines.
func parse(name string, file []byte) ([]Entry, error) {
	text := strings.TrimPrefix(string(file), "\ufeff")
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	damaged := errkind.Errorf(ErrDamaged, "%s is damaged, so nothing says how much of the key is spent", name)
	if len(lines) < 2 {
		return nil, damaged
	}
	heading := headingForm.FindStringSubmatch(lines[0])
	if heading == nil {
		return nil, damaged
	}
	found, _ := strconv.Atoi(heading[1])
	if found < 1 || found > version {
		return nil, errkind.Errorf(amplify.ErrInvalid, "%s has version %d, and needs a newer program", name, found)
	}
	var entries []Entry
	for _, line := range lines[1 : len(lines)-1] {
		e, ok := parseEntry(line, found)
		if !ok {
			return nil, damaged
		}
		entries = append(entries, e)
	}
	if string(marshal(entries, found)) != strings.Join(lines, "\n")+"\n" {
		return nil, damaged
	}
	return entries, nil
}

func parseEntry(line string, version int) (e Entry, ok bool) {
	var (
		order                string
		u, v, tag, seedStart []byte
	)
	c, r := &e.Confirmation, &e.Reading
	form := entryForm
	fields := []any{
		&e.Fingerprint, &e.Role, &e.KeyBits, &r.Format, &order, &e.OutputBits, &c.Bits, &u, &v, &tag, &e.Discarded,
	}
	if version >= 2 {
		form += moreForm
		fields = append(fields, &e.Log2Epsilon, &e.TotalBits, &e.StrayBits, &e.SyndromeBits, &seedStart,
			&r.StartByte, &r.SampleWidth, &r.Column)
	}
	_, err := fmt.Sscanf(line, form, fields...)
	e.Reading.LSBFirst = order == "lsb"
	copy(c.U[:], u)
	copy(c.V[:], v)
	copy(c.Tag[:], tag)
	copy(e.SeedStart[:], seedStart)
	lengthsFit := 1 <= e.OutputBits && e.OutputBits <= e.KeyBits && e.KeyBits <= amplify.MaxKeyBits
	tagFits := 0 <= c.Bits && c.Bits <= 8*len(c.Tag)
	counts := []int{e.TotalBits, e.StrayBits, e.SyndromeBits}
	countsFit := slices.Min(counts) >= 0 && slices.Max(counts) <= amplify.MaxKeyBits
	return e, err == nil && lengthsFit && tagFits && countsFit
}
