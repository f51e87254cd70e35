//go:build !purego

#include "textflag.h"

// COLUMN adds to a column's sum the products of two words of x, swapped in V0, with the two words
// of s that lie offset bytes from R6.
#define COLUMN(offset, sum) \
	FMOVQ   offset(R6), F1            \
	VPMULL  V0.D1, V1.D1, V2.Q1       \
	VPMULL2 V0.D2, V1.D2, V3.Q1       \
	VEOR    V2.B16, sum.B16, sum.B16  \
	VEOR    V3.B16, sum.B16, sum.B16

// START points R5 at x and R6 at the words of s for its first pair, and counts in R7.
#define START MOVD R2, R5; MOVD R4, R6; MOVD R3, R7
#define NEXT_PAIR VLD1.P 16(R5), [V0.D2]; VEXT $8, V0.B16, V0.B16, V0.B16

// func middleProductNEON(y, x, s []uint64)
TEXT ·middleProductNEON(SB), NOSPLIT, $0-72
	MOVD y_base+0(FP), R0
	MOVD y_len+8(FP), R1
	MOVD x_base+24(FP), R2
	MOVD x_len+32(FP), R3
	MOVD s_base+48(FP), R4
	ADD  R3<<3, R4

	// The column before the first gives only its upper word, as a carry.
	VEOR V20.B16, V20.B16, V20.B16
	START

carry:
	NEXT_PAIR
	COLUMN(-16, V20)
	SUB  $16, R6
	SUB  $2, R7
	CBNZ R7, carry

four:
	VEOR V16.B16, V16.B16, V16.B16
	VEOR V17.B16, V17.B16, V17.B16
	VEOR V18.B16, V18.B16, V18.B16
	VEOR V19.B16, V19.B16, V19.B16
	START

pair:
	NEXT_PAIR
	COLUMN(-8, V16)
	COLUMN(0, V17)
	COLUMN(8, V18)
	COLUMN(16, V19)
	SUB  $16, R6
	SUB  $2, R7
	CBNZ R7, pair

	// Each word of y is the lower word of its column and the upper word of the one before.
	VZIP1  V17.D2, V16.D2, V4.D2
	VZIP2  V16.D2, V20.D2, V6.D2
	VZIP1  V19.D2, V18.D2, V5.D2
	VZIP2  V18.D2, V17.D2, V7.D2
	VEOR   V6.B16, V4.B16, V4.B16
	VEOR   V7.B16, V5.B16, V5.B16
	VST1.P [V4.D2, V5.D2], 32(R0)
	VMOV   V19.B16, V20.B16
	ADD    $32, R4
	SUB    $4, R1
	CBNZ   R1, four
	RET

// func clmulNEON(a, b uint64) (hi, lo uint64)
TEXT ·clmulNEON(SB), NOSPLIT, $0-32
	FMOVD  a+0(FP), F0
	FMOVD  b+8(FP), F1
	VPMULL V0.D1, V1.D1, V2.Q1
	VMOV   V2.D[1], R0
	VMOV   V2.D[0], R1
	MOVD   R0, hi+16(FP)
	MOVD   R1, lo+24(FP)
	RET
