package ledger

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/ledgerfile"
)

// The file is lines of text: a heading, one line for each entry, and a checksum of those. Each version has more
// at the end of an entry.
const (
	usualVersion  = 3 // which is written unless an entry needs more, so that older programs can read the file
	newestVersion = 4
	maxBytes      = 64 << 20
)

var entryForms = [...]string{
	1: form1,
	2: form1 + " epsilon %g total %d stray %d syndrome %d begins %x start %d width %d column %q",
	3: form3,
	4: form3 + " signed %t step %g keep %d type %q",
}

const form1 = "seed %s role %s key %d %s %s output %d confirm %d %x %x %x discarded %t"

const form3 = form1 + " epsilon %g total %d adopts %t syndrome %d begins %x start %d width %d column %q" +
	" family %d weak %d block %q earlier %q since %d"

// versionFor returns the version in which entries are written.
func versionFor(entries ...Entry) int {
	for _, e := range entries {
		if r := e.Reading; r.Signed || r.SampleStep != 0 || r.KeepBits != 0 || r.SampleType != "" {
			return newestVersion
		}
	}
	return usualVersion
}

// ErrDamaged reports a ledger that cannot be trusted to list everything.
var ErrDamaged = diag.ErrLedgerDamaged

// A line is an entry, with those of its fields that package fmt cannot scan.
type line struct {
	Entry
	order, earlier       string
	u, v, tag, seedStart []byte
}

// fields returns pointers to what a version's form holds.
func (l *line) fields(version int) []any {
	r := &l.Reading
	fields := []any{
		&l.Fingerprint, &l.Role, &l.KeyBits, &r.Format, &l.order, &l.OutputBits,
		&l.Confirmation.Bits, &l.u, &l.v, &l.tag, &l.Discarded,
	}
	var adopts any = &l.Adopts
	if version == 2 {
		adopts = &l.strayBits
	}
	if version >= 2 {
		fields = append(fields, &l.Log2Epsilon, &l.TotalBits, adopts, &l.SyndromeBits, &l.seedStart,
			&r.StartByte, &r.SampleWidth, &r.Column)
	}
	if version >= 3 {
		fields = append(fields, &l.Family, &l.SeedLeakBits, &l.Block, &l.earlier, &l.Version)
	}
	if version >= 4 {
		fields = append(fields, &r.Signed, &r.SampleStep, &r.KeepBits, &r.SampleType)
	}
	return fields
}

func (e Entry) text(version int) string {
	c := e.Confirmation
	l := line{e, "msb", e.Earlier.String(), c.U[:], c.V[:], c.Tag[:], e.SeedStart[:]}
	if e.Reading.LSBFirst {
		l.order = "lsb"
	}
	var values []any
	for _, field := range l.fields(version) {
		values = append(values, reflect.ValueOf(field).Elem().Interface())
	}
	return fmt.Sprintf(entryForms[version], values...)
}

func marshal(entries []Entry, version int) []byte {
	var lines []string
	for _, e := range entries {
		lines = append(lines, e.text(version))
	}
	return ledgerfile.Marshal(version, lines...)
}

var headingForm = regexp.MustCompile(`^` + ledgerfile.Heading + `(\d{1,9})$`)

// parse takes only what marshal writes, though with any ends of lines and blank lines. It refuses a link's ledger.
func parse(name string, file []byte) ([]Entry, error) {
	if err := ledgerfile.CheckContents(name, file); err != nil {
		return nil, err
	}
	text := strings.TrimPrefix(string(file), "\ufeff")
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	damaged := diag.Errorf(ErrDamaged, "%s is damaged, so nothing says how much of the key is spent", name)
	if len(lines) < 2 {
		return nil, damaged
	}
	heading := headingForm.FindStringSubmatch(lines[0])
	if heading == nil {
		return nil, damaged
	}
	found, _ := strconv.Atoi(heading[1])
	if found < 1 || found > newestVersion {
		return nil, diag.Errorf(amplify.ErrInvalid, "%s has version %d, and needs a newer program", name, found)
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

func parseEntry(text string, version int) (e Entry, ok bool) {
	l := line{Entry: Entry{Version: version}}
	if _, err := fmt.Sscanf(text, entryForms[version], l.fields(version)...); err != nil {
		return Entry{}, false
	}
	e = l.Entry
	c := &e.Confirmation
	e.Reading.LSBFirst = l.order == "lsb"
	e.Adopts = e.Adopts || e.strayBits > 0
	copy(c.U[:], l.u)
	copy(c.V[:], l.v)
	copy(c.Tag[:], l.tag)
	copy(e.SeedStart[:], l.seedStart)
	e.Earlier, ok = ParseAccount(l.earlier)

	lengthsFit := 1 <= e.KeyBits && e.OutputBits <= e.KeyBits
	tagFits := c.Bits <= 8*len(c.Tag)
	counts := []int{e.KeyBits, e.OutputBits, c.Bits, e.TotalBits, e.SyndromeBits, e.SeedLeakBits}
	countsFit := slices.Min(counts) >= 0 && slices.Max(counts) <= amplify.MaxKeyBits
	return e, ok && lengthsFit && tagFits && countsFit
}
