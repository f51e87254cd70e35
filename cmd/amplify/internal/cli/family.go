package cli

import (
	"fmt"
	"strings"

	"github.com/privamp/privamp/cmd/internal/terms"
)

// familyFlag picks what makes a pad or a stream.
type familyFlag struct {
	Family string `placeholder:"NAME" predictor:"family" help:"@family"`
}

func (f familyFlag) function() terms.Function { return terms.Function{Family: f.Family} }

var familyHelp = helpTexts{
	"family": "The hash family: " + strings.Join(terms.FamilyNames(), ", ") + " (default: the first). " +
		"A pad, though not a stream, can also be made by trevisan, for a short seed.",
	"function": strings.Join(terms.FamilyNames(terms.Trevisan, terms.Dodis), ", ") + " (default: the first).",
}

// describeSeed says how long a seed is, and what it is for.
func describeSeed(seedBits int, name fmt.Stringer, fieldBits int) string {
	text := fmt.Sprintf("%d bits of %v", seedBits, name)
	if fieldBits > 0 {
		text += fmt.Sprintf(", with a field of %d bits", fieldBits)
	}
	return text
}
