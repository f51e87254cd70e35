// Package family has the seven 2-universal families, Trevisan's extractor and Dodis's as functions. Package amplify
// defines each, and does the accounting.
package family

import (
	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/selfcheck"
	"github.com/privamp/privamp/internal/system/memory"
)

// A Kind is a seeded function with the theorem that makes its output secret. Nothing else treats one
// differently from another.
type Kind struct {
	Name    string
	Theorem *bound.Theorem
	// WeakSeeds says that a seed which lacks Δ bits of min-entropy costs Δ bits of the key's.
	WeakSeeds bool
	// IsSeed is nil if every string is a seed. Otherwise at least 3 in 8 must be, and they must fit in memory.
	IsSeed func(*bitstring.Packed) bool

	seedBits func(Size) (int, error)
	build    func(shape) (function, error)
	formula  selfcheck.Family // if nil, the self-check covers only the output's length
}

// Numbered is indexed by the number in seed files. Those with the leftover hash lemma are the families.
var Numbered = []*Kind{
	universal("modified-toeplitz", modifiedToeplitzSeedBits, newModifiedToeplitz, selfcheck.ModifiedToeplitz),
	universal("toeplitz", toeplitzSeedBits, newToeplitz, selfcheck.Toeplitz),
	universal("circulant", circulantSeedBits, newCirculant, selfcheck.Circulant),
	universal("matrix", matrixSeedBits, newMatrix, nil),
	universal("affine", affineSeedBits, newAffine, nil),
	universal("field", fieldSeedBits, newField, selfcheck.Field),
	{
		Name: "prime", Theorem: bound.LeftoverHash, IsSeed: isPrimeSeed,
		seedBits: byLengths(primeSeedBits), build: newPrime,
	},
	Trevisan,
}

// The extractors that are not families. Dodis's has no number and no theorem, and so makes no pad.
var (
	Trevisan = &Kind{Name: "trevisan", Theorem: bound.Trevisan, seedBits: trevisanSeedBits, build: newTrevisan}
	Dodis    = &Kind{
		Name: "dodis", seedBits: byLengths(dodisSeedBits), build: newCirculant, formula: selfcheck.Circulant,
	}
)

// universal returns a 2-universal family in which every string is a seed.
func universal(
	name string, seedBits func(n, m int) (int, error), build func(shape) (function, error), formula selfcheck.Family,
) *Kind {
	return &Kind{
		Name: name, Theorem: bound.LeftoverHash, WeakSeeds: true,
		seedBits: byLengths(seedBits), build: build, formula: formula,
	}
}

// byLengths adapts the length of a seed that depends on nothing else.
func byLengths(seedBits func(n, m int) (int, error)) func(Size) (int, error) {
	return func(s Size) (int, error) { return seedBits(s.KeyBits, s.OutBits) }
}

// A Size picks one extractor of a kind. The last two fields are for Trevisan's.
type Size struct {
	KeyBits, OutBits, FieldBits int
	BasicDesign                 bool
}

// SeedBits checks a size, and returns the length of its seed.
func (k *Kind) SeedBits(s Size) (int, error) {
	if err := CheckKeyBits(s.KeyBits); err != nil {
		return 0, err
	}
	if s.OutBits < 1 || s.OutBits > s.KeyBits {
		return 0, diag.Invalid("the output has %d bits, and must have from 1 to the key's %d", s.OutBits, s.KeyBits)
	}
	return k.seedBits(s)
}

// CheckKeyBits refuses a length that no key has.
func CheckKeyBits(n int) error {
	if n < 1 || n > bitstring.MaxKeyBits {
		return diag.Invalid("the key has %d bits, and must have from 1 to %d", n, bitstring.MaxKeyBits)
	}
	return nil
}

// A Config says how the work is carried out.
type Config struct {
	Tier      kernel.Tier
	Threads   int
	MaxMemory int64 // 0 for what the system allows
	Progress  func(done float64)
	// NoMemory returns the caller's error for work that needs so much.
	NoMemory func(neededBytes int64) error
	// Once says that the seed serves one hash, and can be read until that is done.
	Once bool
}

// Allow returns an error unless there is so much memory.
func (c Config) Allow(bytes int64) error {
	if memory.Allowed(bytes, c.MaxMemory) < bytes {
		return c.NoMemory(bytes)
	}
	return nil
}
