package field

import "github.com/privamp/privamp/internal/engine/kernel"

// A PolyHash is the polynomial hash in GF(2^128) of a stream of bytes. With the stream cut into
// 16-byte blocks b₁ … bₙ, each read as by [GF128FromBytes], its value at the point u is
//
//	b₁·uⁿ + b₂·uⁿ⁻¹ + … + bₙ·u.
//
// Two different streams of n blocks have a given difference for at most n of the 2^128 points. Zero
// blocks at the start change nothing, so end streams whose lengths may differ with [PolyHash.WriteLength].
//
// Its time depends only on lengths. Make one with [NewPolyHash]; a copy goes on independently.
type PolyHash struct {
	tier    kernel.Tier
	powers  kernel.Powers128
	sum     kernel.Element128
	block   [16]byte // zero past the pending bytes
	pending int
}

// NewPolyHash returns the hash of the empty stream at a point.
func NewPolyHash(point GF128) *PolyHash {
	h := new(PolyHash)
	h.start(kernel.Default(), point)
	return h
}

// NewPolyHashIn is [NewPolyHash] in the kernel tier of a name, such as "generic". All give the same value.
func NewPolyHashIn(tier string, point GF128) (*PolyHash, error) {
	t, err := kernel.Choose(tier)
	if err != nil {
		return nil, err
	}
	h := new(PolyHash)
	h.start(t, point)
	return h, nil
}

func (h *PolyHash) start(tier kernel.Tier, point GF128) {
	*h = PolyHash{tier: tier}
	tier.SetPowers128(&h.powers, point.toKernel())
}

// Write adds bytes to the stream. It never fails.
func (h *PolyHash) Write(b []byte) (int, error) {
	rest := b
	if h.pending > 0 {
		n := copy(h.block[h.pending:], rest)
		h.pending += n
		rest = rest[n:]
		if h.pending < len(h.block) {
			return len(b), nil
		}
		h.Pad()
	}
	whole := len(rest) &^ 15
	h.sum = h.tier.Horner128(h.sum, rest[:whole], &h.powers)
	h.pending = copy(h.block[:], rest[whole:])
	return len(b), nil
}

// Pad adds zeros up to the end of the current block, if one has been started.
func (h *PolyHash) Pad() {
	h.sum = h.Sum().toKernel()
	h.block, h.pending = [16]byte{}, 0
}

// WriteLength pads the stream, and adds a block that holds a number.
func (h *PolyHash) WriteLength(length uint64) {
	h.Pad()
	h.block = GF128{Lo: length}.Bytes()
	h.pending = len(h.block)
	h.Pad()
}

// Sum returns the value for the stream so far, as if it were padded.
func (h *PolyHash) Sum() GF128 {
	if h.pending == 0 {
		return fromKernel(h.sum)
	}
	return fromKernel(h.tier.Horner128(h.sum, h.block[:], &h.powers))
}

// Clear forgets the point and the stream.
func (h *PolyHash) Clear() { *h = PolyHash{} }
