package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/internal/diag"
)

// familyFlag picks what makes a pad or a stream.
type familyFlag struct {
	Family *padFamily `placeholder:"NAME" predictor:"family" help:"@family"`
}

// functionFlags pick a bare function.
type functionFlags struct {
	Family    *functionName `placeholder:"NAME" predictor:"function" help:"@function"`
	FieldBits *count        `placeholder:"L" help:"For trevisan: the length of its field, as a pad's report gives it."`
	Design    string        `placeholder:"NAME" predictor:"design" help:"For trevisan: block (default) or basic."`
}

var familyHelp = helpTexts{
	"family": "The hash family: " + strings.Join(familyNames(), ", ") + " (default: the first). " +
		"A pad, though not a stream, can also be made by trevisan, for a short seed.",
	"function": strings.Join(functionNames(), ", ") + " (default: the first).",
}

const (
	trevisanName = "trevisan"
	dodisName    = "dodis"
)

func functionNames() []string { return append(familyNames(), trevisanName, dodisName) }

// A functionName is one of [functionNames].
type functionName string

func (n *functionName) UnmarshalText(text []byte) error {
	*n = functionName(text)
	if !slices.Contains(functionNames(), string(text)) {
		return fmt.Errorf("no family is named %q; choose from %s", text, strings.Join(functionNames(), ", "))
	}
	return nil
}

// A padFamily is a family or Trevisan's extractor.
type padFamily amplify.Family

func (f *padFamily) UnmarshalText(text []byte) error {
	if string(text) == dodisName {
		return errors.New("dodis is only a bare function, for `amplify hash`. For a weak seed, use --seed-leak")
	}
	if err := (*amplify.Family)(f).UnmarshalText(text); err != nil {
		return fmt.Errorf("%w or %s", err, trevisanName)
	}
	return nil
}

func (f familyFlag) family() amplify.Family {
	if f.Family == nil {
		return amplify.ModifiedToeplitz
	}
	return amplify.Family(*f.Family)
}

func (f functionFlags) function() (extractor.Function, error) {
	name := amplify.ModifiedToeplitz.String()
	if f.Family != nil {
		name = string(*f.Family)
	}
	switch {
	case name == trevisanName && f.FieldBits == nil:
		return nil, diag.Advise(usage("trevisan needs --field-bits"),
			"`amplify budget --family trevisan` shows what a distance needs.")
	case name == trevisanName:
		return extractor.Trevisan{FieldBits: int(*f.FieldBits), Design: extractor.Design(f.Design)}, nil
	case f.FieldBits != nil || f.Design != "":
		return nil, usage("--field-bits and --design are for --family trevisan")
	case name == dodisName:
		return extractor.Dodis{}, nil
	}
	return amplify.ParseFamily(name)
}

// describeSeed says how long a seed is, and what it is for.
func describeSeed(seedBits int, name fmt.Stringer, fieldBits int) string {
	text := fmt.Sprintf("%d bits of %v", seedBits, name)
	if fieldBits > 0 {
		text += fmt.Sprintf(", with a field of %d bits", fieldBits)
	}
	return text
}
