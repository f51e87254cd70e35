package amplify

import "github.com/privamp/privamp/internal/selfcheck"

// An extractor is a seeded function with the theorem that makes its output secret. Nothing else in the
// package treats one differently from another. Only the last fields may be left out, so none can inherit a
// bound or a way to draw seeds by accident.
type extractor struct {
	name     string
	seedBits func(d dimensions) (int, error)
	sample   sampler
	build    func(s shape) (function, error)
	bound    *bound

	// formula, if nil, has the self-check cover only the output's length.
	formula selfcheck.Family
	// fieldBits gives the field that a distance needs, if the extractor has one.
	fieldBits func(n, m int, log2Distance float64) int
	// weakSeeds says that a seed which lacks Δ bits of min-entropy costs Δ bits of the key's.
	weakSeeds bool
}

// dimensions pick one extractor of a kind. fieldBits is 0 unless the kind has a field to choose.
type dimensions struct{ keyBits, outBits, fieldBits int }

// byLengths adapts the length of a family's seed, which depends on nothing else.
func byLengths(seedBits func(n, m int) (int, error)) func(dimensions) (int, error) {
	return func(d dimensions) (int, error) { return seedBits(d.keyBits, d.outBits) }
}

// extractors is indexed by the number in seed files. Those with the bound leftoverHash are the families.
var extractors = []extractor{
	ModifiedToeplitz: {
		name: "modified-toeplitz", seedBits: byLengths(modifiedToeplitzSeedBits), sample: anyString,
		build: newModifiedToeplitz, formula: selfcheck.ModifiedToeplitz, bound: leftoverHash, weakSeeds: true,
	},
	Toeplitz: {
		name: "toeplitz", seedBits: byLengths(toeplitzSeedBits), sample: anyString,
		build: newToeplitz, formula: selfcheck.Toeplitz, bound: leftoverHash, weakSeeds: true,
	},
	Circulant: {
		name: "circulant", seedBits: byLengths(circulantSeedBits), sample: anyString,
		build: newCirculant, formula: selfcheck.Circulant, bound: leftoverHash, weakSeeds: true,
	},
	Matrix: {
		name: "matrix", seedBits: byLengths(matrixSeedBits), sample: anyString,
		build: newMatrix, bound: leftoverHash, weakSeeds: true,
	},
	Affine: {
		name: "affine", seedBits: byLengths(affineSeedBits), sample: anyString,
		build: newAffine, bound: leftoverHash, weakSeeds: true,
	},
	Field: {
		name: "field", seedBits: byLengths(fieldSeedBits), sample: anyString,
		build: newField, formula: selfcheck.Field, bound: leftoverHash, weakSeeds: true,
	},
	Prime: {
		name: "prime", seedBits: byLengths(primeSeedBits), sample: rejecting(isPrimeSeed),
		build: newPrime, bound: leftoverHash,
	},
	trevisanNumber: {
		name: "trevisan", seedBits: trevisanSeedBits, sample: anyString,
		build: newTrevisan, bound: trevisanBound, fieldBits: trevisanFieldBits,
	},
}

// A bound is a theorem about m bits of output from a key with k bits of min-entropy, given all that the
// adversary holds and all that is published. Each function rounds toward less secrecy.
type bound struct {
	// longest returns the greatest m that stays within a distance of uniform. It may be negative.
	longest func(k int, log2Distance float64) int64
	// reached bounds the distance from uniform, and the Shannon information of a classical adversary, for an
	// output that is no longer than a wanted distance allows.
	reached func(k, m int, log2Wanted float64) (log2Distance, log2Information float64)
}
