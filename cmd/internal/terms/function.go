package terms

import (
	"cmp"
	"slices"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/internal/diag"
)

// Function picks a bare function. Its Family also picks what makes a pad or a stream.
type Function struct {
	Family    string `placeholder:"NAME" predictor:"function" help:"@function"`
	FieldBits *Count `placeholder:"L" help:"For trevisan: the length of its field, as a pad's report gives it."`
	Design    string `placeholder:"NAME" predictor:"design" help:"For trevisan: block (default) or basic."`
}

// The names of the extractors that are not families.
const (
	Trevisan = "trevisan"
	Dodis    = "dodis"
)

// FamilyNames returns those of the families, the default first, and then more.
func FamilyNames(more ...string) (names []string) {
	for _, f := range amplify.Families() {
		names = append(names, f.String())
	}
	return append(names, more...)
}

func (f Function) checkName(more ...string) error {
	if names := FamilyNames(more...); f.Family != "" && !slices.Contains(names, f.Family) {
		return diag.Invalid("no family is named %q; choose from %s", f.Family, strings.Join(names, ", "))
	}
	return nil
}

// padFamily returns nil if none is given.
func (f Function) padFamily() (*amplify.Family, error) {
	if f.Family == Dodis {
		err := diag.Invalid("dodis is only a bare function")
		return nil, diag.Advise(err, "For a weak seed, give %s.", diag.SeedLeak)
	}
	if err := f.checkName(Trevisan); err != nil || f.Family == "" {
		return nil, err
	}
	family := new(amplify.Family)
	return family, family.UnmarshalText([]byte(f.Family))
}

// Bare returns the function.
func (f Function) Bare() (extractor.Function, error) {
	fieldBits := named("field_bits")
	switch err := f.checkName(Trevisan, Dodis); {
	case err != nil:
		return nil, err
	case f.Family == Trevisan && f.FieldBits == nil:
		return nil, diag.Advise(diag.Invalid("trevisan needs %s", fieldBits), "Its budget shows what a distance needs.")
	case f.Family == Trevisan:
		return extractor.Trevisan{FieldBits: int(*f.FieldBits), Design: extractor.Design(f.Design)}, nil
	case f.FieldBits != nil || f.Design != "":
		return nil, diag.Invalid("%s and %s are for %s trevisan", fieldBits, named("design"), diag.Family)
	case f.Family == Dodis:
		return extractor.Dodis{}, nil
	}
	return amplify.ParseFamily(cmp.Or(f.Family, amplify.ModifiedToeplitz.String()))
}
