package bitstring

// ShiftDown fills dst with the bits of src from offset on. Bits outside src are zero, so a negative
// offset shifts up. dst and src may start at the same word if offset is not negative.
func ShiftDown(dst, src []uint64, offset int) {
	word := func(i int) uint64 {
		if uint(i) < uint(len(src)) {
			return src[i]
		}
		return 0
	}
	first, shift := offset>>6, offset&63 // rounds down for a negative offset too
	for i := range dst {
		dst[i] = word(first+i)>>shift | word(first+i+1)<<(64-shift)
	}
}
