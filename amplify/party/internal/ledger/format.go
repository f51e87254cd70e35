package ledger

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/errkind"
)

// The file is lines of text: a heading, one line for each entry, and a checksum of those.
const (
	heading   = "amplify ledger 1"
	entryForm = "seed %s role %s key %d %s %s output %d confirm %d %x %x %x discarded %t\n"
	maxBytes  = 64 << 20
)

// ErrDamaged reports a ledger that cannot be trusted to list everything.
var ErrDamaged = errors.New("damaged ledger")

func marshal(entries []Entry) []byte {
	b := []byte(heading + "\n")
	for _, e := range entries {
		order := "msb"
		if e.Reading.LSBFirst {
			order = "lsb"
		}
		c := e.Confirmation
		b = fmt.Appendf(b, entryForm, e.Fingerprint, e.Role, e.KeyBits, e.Reading.Format, order, e.OutputBits,
			c.Bits, c.U, c.V, c.Tag, e.Discarded)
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
	if m := headingForm.FindStringSubmatch(lines[0]); m != nil && lines[0] != heading {
		return nil, errkind.Errorf(amplify.ErrInvalid, "%s has version %s, and needs a newer program", name, m[1])
	}
	var entries []Entry
	for _, line := range lines[1 : len(lines)-1] {
		e, ok := parseEntry(line)
		if !ok {
			return nil, damaged
		}
		entries = append(entries, e)
	}
	if string(marshal(entries)) != strings.Join(lines, "\n")+"\n" {
		return nil, damaged
	}
	return entries, nil
}

func parseEntry(line string) (e Entry, ok bool) {
	var (
		order     string
		u, v, tag []byte
	)
	c := &e.Confirmation
	_, err := fmt.Sscanf(line+"\n", entryForm, &e.Fingerprint, &e.Role, &e.KeyBits, &e.Reading.Format, &order,
		&e.OutputBits, &c.Bits, &u, &v, &tag, &e.Discarded)
	e.Reading.LSBFirst = order == "lsb"
	copy(c.U[:], u)
	copy(c.V[:], v)
	copy(c.Tag[:], tag)
	lengthsFit := 1 <= e.OutputBits && e.OutputBits <= e.KeyBits && e.KeyBits <= amplify.MaxKeyBits
	tagFits := 0 <= c.Bits && c.Bits <= 8*len(c.Tag)
	return e, err == nil && lengthsFit && tagFits
}
