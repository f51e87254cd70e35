package amplify

import (
	"fmt"
	"strings"

	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// MaxKeyBits is the length of the longest key: 2^36 bits, or less where int has 32 bits.
const MaxKeyBits = bitstring.MaxKeyBits

// A Family is a 2-universal family of hash functions from an n-bit key x to an m-bit output y, for
// 1 ≤ m ≤ n. A public seed s picks the member. The zero value is [ModifiedToeplitz].
type Family uint8

// The values are those in seed files.
const (
	// ModifiedToeplitz is y = T·x[:n-m] + x[n-m:], where T is the m×(n-m) [Toeplitz] matrix of s.
	// Its seed has n - 1 bits, or none if m = n. It is the fastest for long keys.
	ModifiedToeplitz Family = iota
	// Toeplitz is y = T·x with T[i][j] = s[(i-j) mod (n+m-1)].
	Toeplitz
	// Circulant is y[i] = Σ x[j]·s[(i+j) mod p]. Its seed has p bits, where p is the smallest odd
	// prime above n of which 2 is a primitive root.
	Circulant
	// Matrix is y = M·x with M[i][j] = s[i·n+j]. Its seed has m·n bits, and at most [MaxKeyBits].
	Matrix
	// Affine is y = M·x + b, where s is M as in [Matrix] and then b. It is strongly universal.
	Affine
	// Field is the first m coefficients of a·x in GF(2^k), plus b, where s is a and then b. With p as
	// in [Circulant], k is p - 1 and the modulus is 1 + x + … + x^k. It is strongly universal.
	Field
	// Prime is y = ((a·x + b) mod P) mod 2^m on big-endian integers, for keys of up to 10^6 bits. P is
	// the smallest Mersenne prime 2^q - 1 with q > n, and s is a and then b in q bits each. A seed
	// needs 1 ≤ a < P, and [Family.DrawSeed] also keeps b below P.
	Prime
)

// trevisanNumber stands for Trevisan's extractor in seed files and budgets. It is not one of the [Families].
const trevisanNumber Family = 7

// Families returns every family.
func Families() []Family {
	var families []Family
	for number, e := range family.Numbered {
		if e.Theorem == bound.LeftoverHash {
			families = append(families, Family(number))
		}
	}
	return families
}

// ParseFamily returns the family with a name such as "modified-toeplitz".
func ParseFamily(name string) (Family, error) {
	var names []string
	for _, f := range Families() {
		if f.String() == name {
			return f, nil
		}
		names = append(names, f.String())
	}
	return 0, diag.Invalid("no family is named %q; choose from %s", name, strings.Join(names, ", "))
}

func (f Family) check() error {
	if int(f) >= len(family.Numbered) {
		return diag.Invalid("no family has the number %d", uint8(f))
	}
	return nil
}

// String returns the family's name.
func (f Family) String() string {
	if f.check() != nil {
		return fmt.Sprintf("Family(%d)", uint8(f))
	}
	return f.kind().Name
}

// MarshalText returns the family's name.
func (f Family) MarshalText() ([]byte, error) { return []byte(f.String()), f.check() }

// UnmarshalText is [ParseFamily], but also takes "trevisan", which a [Budget] may name.
func (f *Family) UnmarshalText(name []byte) error {
	if string(name) == trevisanNumber.String() {
		*f = trevisanNumber
		return nil
	}
	parsed, err := ParseFamily(string(name))
	if err == nil {
		*f = parsed
	}
	return err
}

// SeedBits returns the length of the seed for these lengths of key and output.
func (f Family) SeedBits(keyBits, outBits int) (int, error) {
	return f.seedBits(family.Size{KeyBits: keyBits, OutBits: outBits})
}

func (f Family) seedBits(size family.Size) (int, error) {
	if err := f.check(); err != nil {
		return 0, err
	}
	return f.kind().SeedBits(size)
}

// kind needs a Family that has been checked.
func (f Family) kind() *family.Kind { return family.Numbered[f] }
