//go:build !purego

package kernel

// The arm64 assembly is written by hand, since avo knows only amd64.

func init() {
	xorRuns[NEON] = xorRunsNEON
	butterflies[Forward][0][NEON] = butterfliesForwardNEON
	butterflies[InverseTransposed][0][NEON] = butterfliesInverseTransposedNEON
	butterflies[Transposed][0][NEON] = butterfliesTransposedNEON
	mulWords[NEON] = mulWordsNEON
	clmuls[NEON] = clmulNEON
	middleProduct[NEON] = middleProductNEON
	column[NEON] = columnNEON
	innerProducts[NEON] = innerProductsNEON
	addScaled[NEON] = addScaledNEON
	mul128[NEON] = mul128NEON
	horner128[NEON] = horner128NEON
	updateChecks[NEON] = updateChecksNEON
	guess[NEON] = guessNEON

	bitPass[Forward][NEON] = bitPassForwardNEON
	bitPass[InverseTransposed][NEON] = bitPassInverseTransposedNEON
	bitPass[Transposed][NEON] = bitPassTransposedNEON
	convert16[Forward][NEON] = convert16ForwardNEON
	convert16[InverseTransposed][NEON] = convert16InverseTransposedNEON
	convert16[Transposed][NEON] = convert16TransposedNEON

	interleave[NEON] = interleaveNEON
	deinterleave[NEON] = deinterleaveNEON
	transposeLanes[NEON] = transposeLanesNEON

	dot[NEON] = dotNEON
	addRows[NEON] = addRowsNEON

	unpack[NEON] = unpackNEON
	pack[NEON] = packNEON
	swapReversed[NEON] = swapReversedNEON
	copyShifted[NEON] = copyShiftedNEON
	addShifted[NEON] = addShiftedNEON
	laneWeights[NEON] = laneWeightsNEON
	narrowResiduals[NEON] = narrowResidualsNEON
	countBetween[NEON] = countBetweenNEON
}

//go:noescape
func xorRunsNEON(dst, src []uint64, run, stride, count int)

//go:noescape
func butterfliesForwardNEON(x []uint64, stride, run, blocks int, base [][8]uint64, steps []uint64)

//go:noescape
func butterfliesInverseTransposedNEON(x []uint64, stride, run, blocks int, base [][8]uint64, steps []uint64)

//go:noescape
func butterfliesTransposedNEON(x []uint64, stride, run, blocks int, base [][8]uint64, steps []uint64)

//go:noescape
func mulWordsNEON(dst, a, b []uint64)

//go:noescape
func middleProductNEON(y, x, s []uint64)

//go:noescape
func columnNEON(x, s []byte) (hi, lo uint64)

func clmulNEON(a, b uint64) (hi, lo uint64)

func mul128NEON(aLo, aHi, bLo, bHi uint64) (sumLo, sumHi uint64)

//go:noescape
func horner128NEON(lo, hi uint64, blocks []byte, powers *[32][2]uint64) (sumLo, sumHi uint64)

//go:noescape
func updateChecksNEON(beliefs, messages []int16, edges [][2]uint32, degrees, syndrome []uint32, unmet *[32]uint16)

//go:noescape
func guessNEON(guesses [][2]uint32, beliefs []int16, certainty int)

//go:noescape
func innerProductsNEON(sums, x, y []uint64, run int)

//go:noescape
func addScaledNEON(lo, hi, x []uint64, c uint64)

//go:noescape
func bitPassForwardNEON(x []uint64, half, gap int)

//go:noescape
func bitPassInverseTransposedNEON(x []uint64, half, gap int)

//go:noescape
func bitPassTransposedNEON(x []uint64, half, gap int)

//go:noescape
func convert16ForwardNEON(x []uint64, unit int)

//go:noescape
func convert16InverseTransposedNEON(x []uint64, unit int)

//go:noescape
func convert16TransposedNEON(x []uint64, unit int)

//go:noescape
func interleaveNEON(lanes, rows []uint64)

//go:noescape
func deinterleaveNEON(rows, lanes []uint64)

//go:noescape
func transposeLanesNEON(x *[512]uint64)

//go:noescape
func dotNEON(a, b []byte) uint64

//go:noescape
func addRowsNEON(dst []uint64, dstStride int, picks, src []uint64, srcStride, srcRows int, sums *[2048]uint64)

//go:noescape
func unpackNEON(words []uint64, bytes []byte, skip int)

//go:noescape
func packNEON(bytes []byte, words []uint64)

//go:noescape
func swapReversedNEON(a, b []uint64)

//go:noescape
func copyShiftedNEON(dst, src []byte, skip int)

//go:noescape
func addShiftedNEON(dst, src []byte, skip int)

//go:noescape
func laneWeightsNEON(weights *[8]uint64, bytes []byte)

//go:noescape
func countBetweenNEON(bytes []byte, width int, bigEndian bool, low, high uint64) int

//go:noescape
func narrowResidualsNEON(data []byte, tables *[4][32]uint16, width, count int, centre uint64) (low, high int64)
