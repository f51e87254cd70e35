//go:build !purego

package kernel

// register is for a kernel that does not multiply, or only single words, and so has no use for VPCLMULQDQ.
func (t *table[F]) register(avx2, avx512 F) { t.registerEach(avx2, avx2, avx512) }

func (t *table[F]) registerEach(avx2, vpclmul, avx512 F) {
	t[AVX2], t[VPCLMUL], t[AVX512] = avx2, vpclmul, avx512
}

func init() {
	xorRuns.register(xorRunsAVX2, xorRunsAVX512)

	bitPass[Forward].register(bitPassForwardAVX2, bitPassForwardAVX512)
	bitPass[InverseTransposed].register(bitPassInverseTransposedAVX2, bitPassInverseTransposedAVX512)
	bitPass[Transposed].register(bitPassTransposedAVX2, bitPassTransposedAVX512)
	lastBitPasses[Forward].register(lastBitPassesForwardAVX2, lastBitPassesForwardAVX512)
	lastBitPasses[InverseTransposed].register(lastBitPassesInverseTransposedAVX2, lastBitPassesInverseTransposedAVX512)
	lastBitPasses[Transposed].register(lastBitPassesTransposedAVX2, lastBitPassesTransposedAVX512)
	convert16[Forward].register(convert16ForwardAVX2, convert16ForwardAVX512)
	convert16[InverseTransposed].register(convert16InverseTransposedAVX2, convert16InverseTransposedAVX512)
	convert16[Transposed].register(convert16TransposedAVX2, convert16TransposedAVX512)
	expand256[Forward].register(expand256ForwardAVX2, expand256ForwardAVX512)
	expand256[InverseTransposed].register(expand256InverseTransposedAVX2, expand256InverseTransposedAVX512)
	expand256[Transposed].register(expand256TransposedAVX2, expand256TransposedAVX512)

	butterflies[Forward][0].registerEach(
		butterflies1ForwardAVX2, butterflies1ForwardVPCLMUL, butterflies1ForwardAVX512)
	butterflies[Forward][1][AVX512] = butterflies2ForwardAVX512
	butterflies[Forward][2][AVX512] = butterflies3ForwardAVX512
	butterflies[InverseTransposed][0].registerEach(
		butterflies1InverseTransposedAVX2, butterflies1InverseTransposedVPCLMUL, butterflies1InverseTransposedAVX512)
	butterflies[InverseTransposed][1][AVX512] = butterflies2InverseTransposedAVX512
	butterflies[InverseTransposed][2][AVX512] = butterflies3InverseTransposedAVX512
	butterflies[Transposed][0].registerEach(
		butterflies1TransposedAVX2, butterflies1TransposedVPCLMUL, butterflies1TransposedAVX512)
	butterflies[Transposed][1][AVX512] = butterflies2TransposedAVX512
	butterflies[Transposed][2][AVX512] = butterflies3TransposedAVX512
	mulWords.registerEach(mulWordsAVX2, mulWordsVPCLMUL, mulWordsAVX512)

	interleave.register(interleaveAVX2, interleaveAVX512)
	deinterleave.register(deinterleaveAVX2, deinterleaveAVX512)
	transposeLanes.register(transposeLanesAVX2, transposeLanesAVX512)
	encode[AVX512], decode[AVX512] = encodeAVX512, decodeAVX512

	dot.register(dotAVX2, dotAVX512)
	addRows.register(addRowsAVX2, addRowsAVX2)
	toPlanes[AVX512], addPlanes[AVX512] = toPlanesAVX512, addPlanesAVX512

	unpack.register(unpackAVX2, unpackAVX512)
	pack.register(packAVX2, packAVX512)
	swapReversed.register(swapReversedAVX2, swapReversedAVX512)
	copyShifted.register(copyShiftedAVX2, copyShiftedAVX2)
	addShifted.register(addShiftedAVX2, addShiftedAVX2)

	clmuls.register(clmulAVX2, clmulAVX2)
	middleProduct.registerEach(middleProductAVX2, middleProductVPCLMUL, middleProductAVX512)
	column.registerEach(columnAVX2, columnVPCLMUL, columnAVX512)
	innerProducts.registerEach(innerProductsAVX2, innerProductsVPCLMUL, innerProductsAVX512)
	addScaled.registerEach(addScaledAVX2, addScaledVPCLMUL, addScaledAVX512)
	updateChecks.register(updateChecksAVX2, updateChecksAVX512)
	guess.register(guessAVX2, guessAVX512)
	laneWeights.register(laneWeightsAVX2, laneWeightsAVX512)
	byteResiduals.register(byteResidualsAVX2, byteResidualsAVX512)
	narrowResiduals.register(narrowResidualsAVX2, narrowResidualsAVX512)
	mul128.register(mul128AVX2, mul128AVX2)
	horner128.registerEach(horner128AVX2, horner128VPCLMUL, horner128AVX512)
}
