package amplify

import "github.com/privamp/privamp/internal/selfcheck"

// An extractor is a seeded function with the theorem that makes its output secret. Nothing else in the
// package treats one differently from another. Only formula may be nil, so none can inherit a bound
// or a way to draw seeds by accident.
type extractor struct {
	name     string
	seedBits func(n, m int) (int, error)
	sample   sampler
	build    func(s shape) (function, error)
	formula  selfcheck.Family // if nil, the self-check covers only the output's length
	bound    *bound
}

// extractors is indexed by the number in seed files. Those with the bound leftoverHash are the families.
var extractors = []extractor{
	ModifiedToeplitz: {
		name: "modified-toeplitz", seedBits: modifiedToeplitzSeedBits, sample: anyString,
		build: newModifiedToeplitz, formula: selfcheck.ModifiedToeplitz, bound: leftoverHash,
	},
	Toeplitz: {
		name: "toeplitz", seedBits: toeplitzSeedBits, sample: anyString,
		build: newToeplitz, formula: selfcheck.Toeplitz, bound: leftoverHash,
	},
	Circulant: {
		name: "circulant", seedBits: circulantSeedBits, sample: anyString,
		build: newCirculant, formula: selfcheck.Circulant, bound: leftoverHash,
	},
	Matrix: {
		name: "matrix", seedBits: matrixSeedBits, sample: anyString,
		build: newMatrix, bound: leftoverHash,
	},
	Affine: {
		name: "affine", seedBits: affineSeedBits, sample: anyString,
		build: newAffine, bound: leftoverHash,
	},
	Field: {
		name: "field", seedBits: fieldSeedBits, sample: anyString,
		build: newField, formula: selfcheck.Field, bound: leftoverHash,
	},
	Prime: {
		name: "prime", seedBits: primeSeedBits, sample: rejecting(isPrimeSeed),
		build: newPrime, bound: leftoverHash,
	},
}

// A bound is a theorem about m bits of output from a key with k bits of min-entropy, given all that the
// adversary holds and all that is published. Each function rounds toward less secrecy.
type bound struct {
	// longest returns the greatest m that stays within a distance of uniform. It may be negative.
	longest func(k int, log2Distance float64) int64
	// log2Distance bounds the distance from uniform.
	log2Distance func(k, m int) float64
	// log2Information bounds the Shannon information of a classical adversary.
	log2Information func(k, m int) float64
}
