package ledger

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/amplify"
)

// An Account lists what has been given away of one key. Each charge has a name, so that two parties' accounts
// merge without counting anything twice. A seed's name is the start of its fingerprint.
type Account map[string]Charge

// The charges that are no seed's. Each is a total, which can only grow.
const (
	Correction = "correction" // what other programs' error correction disclosed
	Stated     = "stated"     // what a caller gave as [amplify.SpentBits]
)

// A Charge is the bits that one cause gave away.
type Charge struct {
	Published int // for good, as a tag and a syndrome are
	Pad       int // and what its seed lacks, unless it was destroyed unused
}

func nameOf(fingerprint string) string { return fingerprint[:min(len(fingerprint), 16)] }

// Raise makes sure that a charge is at least so high.
func (a Account) Raise(name string, c Charge) {
	c = Charge{max(c.Published, a[name].Published), max(c.Pad, a[name].Pad)}
	if c != (Charge{}) {
		a[name] = c
	}
}

func (a Account) merge(other Account) {
	for name, c := range other {
		a.Raise(name, c)
	}
}

// WithoutPads returns what stays given away once every pad is destroyed.
func (a Account) WithoutPads() Account {
	rest := Account{}
	for name, c := range a {
		rest.Raise(name, Charge{Published: c.Published})
	}
	return rest
}

// Bits returns the sum of the charges, or the length of the longest key if that is less.
func (a Account) Bits() int {
	var total int64
	for _, c := range a {
		total += int64(c.Published) + int64(c.Pad)
	}
	return int(min(total, amplify.MaxKeyBits))
}

// String returns the charges as NAME:PUBLISHED or NAME:PUBLISHED+PAD, with commas between them.
func (a Account) String() string {
	var items []string
	for _, name := range slices.Sorted(maps.Keys(a)) {
		item := fmt.Sprintf("%s:%d", name, a[name].Published)
		if a[name].Pad > 0 {
			item += fmt.Sprintf("+%d", a[name].Pad)
		}
		items = append(items, item)
	}
	return strings.Join(items, ",")
}

var chargeForm = regexp.MustCompile(`^([0-9a-f]{16}|` + Correction + `|` + Stated + `):(\d+)(?:\+(\d+))?$`)

// ParseAccount reads what [Account.String] writes.
func ParseAccount(text string) (a Account, ok bool) {
	a = Account{}
	if text == "" {
		return a, true
	}
	for item := range strings.SplitSeq(text, ",") {
		m := chargeForm.FindStringSubmatch(item)
		if m == nil {
			return nil, false
		}
		// A number that is too large gives the largest, and one that is left out gives 0.
		published, _ := strconv.Atoi(m[2])
		pad, _ := strconv.Atoi(m[3])
		isTotal := m[1] == Correction || m[1] == Stated
		if max(published, pad) > amplify.MaxKeyBits || isTotal && pad > 0 {
			return nil, false
		}
		a.Raise(m[1], Charge{published, pad})
	}
	return a, true
}
