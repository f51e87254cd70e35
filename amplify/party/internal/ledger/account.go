package ledger

import (
	"cmp"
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
	// Claimed is a figure for Correction from a run whose plan was refused. It may be a slip, so it only stands in
	// for one that is left out, and the next pad settles it. A [History] keeps it apart.
	Claimed = "claimed"
)

// A Charge is the bits that one cause gave away.
type Charge struct {
	Published int // for good, as a tag and a syndrome are
	Pad       int // and what its seed lacks, unless it was destroyed unused
	// Total is what the account may come to before that pad passes its ε, or 0 if that is not known.
	Total int
}

const nameDigits = 16

func nameOf(fingerprint string) string { return fingerprint[:min(len(fingerprint), nameDigits)] }

// Raise makes sure that a charge is at least so high, and its Total at least so low.
func (a Account) Raise(name string, c Charge) {
	old := a[name]
	total := min(cmp.Or(c.Total, old.Total), cmp.Or(old.Total, c.Total))
	c = Charge{max(c.Published, old.Published), max(c.Pad, old.Pad), total}
	if c != (Charge{}) {
		a[name] = c
	}
}

func (a Account) merge(other Account) {
	for name, c := range other {
		a.Raise(name, c)
	}
}

// With returns a new account, in which this one and another are merged.
func (a Account) With(other Account) Account {
	both := Account{}
	both.merge(a)
	both.merge(other)
	return both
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

// String returns the charges as NAME:PUBLISHED or NAME:PUBLISHED+PAD/TOTAL, with commas between them.
func (a Account) String() string {
	var items []string
	for _, name := range slices.Sorted(maps.Keys(a)) {
		item := fmt.Sprintf("%s:%d", name, a[name].Published)
		if a[name].Pad > 0 {
			item += fmt.Sprintf("+%d/%d", a[name].Pad, a[name].Total)
		}
		items = append(items, item)
	}
	return strings.Join(items, ",")
}

var chargeForm = regexp.MustCompile(`^([0-9a-f]{16}|correction|stated|claimed):(\d+)(?:\+([1-9]\d*)/(\d+))?$`)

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
		total, _ := strconv.Atoi(m[4])
		isSeed := len(m[1]) == nameDigits
		if max(published, pad, total) > amplify.MaxKeyBits || pad > 0 && !isSeed {
			return nil, false
		}
		a.Raise(m[1], Charge{published, pad, total})
	}
	return a, true
}
