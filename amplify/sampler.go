package amplify

import "github.com/privamp/privamp/internal/engine/bitstring"

// A sampler draws a seed of so many bits. It is called for each piece in order, with the byte at which
// that starts, and perhaps once more with an empty piece.
type sampler func(source *seedSource, piece []byte, at, bits int) error

// anyString is the sampler for an extractor that takes every string as a seed.
func anyString(source *seedSource, piece []byte, at, bits int) error {
	err := source.draw(piece)
	bitstring.Truncate(piece, max(0, bits-8*at))
	return err
}

// rejecting returns the sampler that draws strings until one is a seed. At least 3 in 8 must be, and
// they must fit in memory.
func rejecting(isSeed func(*bitstring.Packed) bool) sampler {
	const tries = 200 // a uniform source needs more with probability below 2^-135
	drawWhole := func(source *seedSource, bits int) error {
		source.whole = make([]byte, bitstring.Bytes(bits))
		for range tries {
			if err := anyString(source, source.whole, 0, bits); err != nil {
				return err
			}
			if isSeed(&bitstring.Packed{Tier: source.tier, Len: bits, Data: source.whole}) {
				return nil
			}
		}
		return errNotUniform
	}
	return func(source *seedSource, piece []byte, at, bits int) error {
		if at == 0 {
			if err := drawWhole(source, bits); err != nil {
				return err
			}
		}
		copy(piece, source.whole[min(at, len(source.whole)):])
		return nil
	}
}
