//go:build !purego

#include "textflag.h"

// The field's modulus is P = x^64 + R, with R = x^4 + x^3 + x + 1. Products are reduced by Barrett's
// method, which is exact for polynomials. With the ratio w' = ⌊w·x^64 / P⌋,
//
//	q = ⌊w·b / P⌋ = the upper word of w'·b,   and   w·b mod P = the lower word of w·b + q·R.
//
// w' is w plus the upper word of w·R, which depends only on the top four bits of w. It is linear in w.

// CONSTANTS puts R in both words of V30, and in V31 the upper word of w·R for each top nibble of w.
#define CONSTANTS \
	VMOVQ $0x1b, $0x1b, V30 \
	VMOVQ $0x0405070602030100, $0x09080a0b0f0e0c0d, V31

// RATIO computes w' for two elements.
#define RATIO(w, ratio) \
	VUSHR $60, w.D2, ratio.D2             \
	VTBL  ratio.B16, [V31.B16], ratio.B16 \
	VEOR  w.B16, ratio.B16, ratio.B16

// MUL sets dst = w·b for two elements. It overwrites V20 to V23.
#define MUL(w, ratio, b, dst) \
	VPMULL  ratio.D1, b.D1, V20.Q1    \
	VPMULL2 ratio.D2, b.D2, V21.Q1    \
	VPMULL  w.D1, b.D1, V22.Q1        \
	VPMULL2 w.D2, b.D2, V23.Q1        \
	VPMULL2 V30.D2, V20.D2, V20.Q1    \
	VEOR    V22.B16, V20.B16, V20.B16 \
	VPMULL2 V30.D2, V21.D2, V21.Q1    \
	VEOR    V23.B16, V21.B16, V21.B16 \
	VZIP1   V21.D2, V20.D2, dst.D2

#define ADD_TO(dst, v) VEOR v.B16, dst.B16, dst.B16

#define FORWARD(w, ratio, a, b) MUL(w, ratio, b, V20); ADD_TO(a, V20); ADD_TO(b, a)
#define INVERSE_TRANSPOSED(w, ratio, a, b) FORWARD(w, ratio, b, a)
#define TRANSPOSED(w, ratio, a, b) ADD_TO(a, b); MUL(w, ratio, a, V20); ADD_TO(b, V20)

// LAYER runs one layer with the given butterfly, eight words at a time. It takes x, stride, run,
// blocks, base and steps in R0 to R5. Each twiddle and its ratio are sums:
//
//	           base         step    the block's twiddles
//	w          V12 to V15   V28     V8 to V11
//	its ratio  V24 to V27   V29     V16 to V19
#define LAYER(BUTTERFLY) \
	CONSTANTS                                      \
	VLD1    (R4), [V12.D2, V13.D2, V14.D2, V15.D2] \
	RATIO(V12, V24)                                \
	RATIO(V13, V25)                                \
	RATIO(V14, V26)                                \
	RATIO(V15, V27)                                \
block:                                             \
	VLD1R.P 8(R5), [V28.D2]                        \
	RATIO(V28, V29)                                \
	VEOR    V28.B16, V12.B16, V8.B16               \
	VEOR    V28.B16, V13.B16, V9.B16               \
	VEOR    V28.B16, V14.B16, V10.B16              \
	VEOR    V28.B16, V15.B16, V11.B16              \
	VEOR    V29.B16, V24.B16, V16.B16              \
	VEOR    V29.B16, V25.B16, V17.B16              \
	VEOR    V29.B16, V26.B16, V18.B16              \
	VEOR    V29.B16, V27.B16, V19.B16              \
	MOVD    R0, R6                                 \
	ADD     R1<<3, R0, R7                          \
	MOVD    R2, R8                                 \
eight:                                             \
	VLD1    (R6), [V0.D2, V1.D2, V2.D2, V3.D2]     \
	VLD1    (R7), [V4.D2, V5.D2, V6.D2, V7.D2]     \
	BUTTERFLY(V8, V16, V0, V4)                     \
	BUTTERFLY(V9, V17, V1, V5)                     \
	BUTTERFLY(V10, V18, V2, V6)                    \
	BUTTERFLY(V11, V19, V3, V7)                    \
	VST1.P  [V0.D2, V1.D2, V2.D2, V3.D2], 64(R6)   \
	VST1.P  [V4.D2, V5.D2, V6.D2, V7.D2], 64(R7)   \
	SUB     $8, R8                                 \
	CBNZ    R8, eight                              \
	ADD     R1<<4, R0                              \
	SUB     $1, R3                                 \
	CBNZ    R3, block

#define ARGUMENTS \
	MOVD x_base+0(FP), R0     \
	MOVD stride+24(FP), R1    \
	MOVD run+32(FP), R2       \
	MOVD blocks+40(FP), R3    \
	MOVD base_base+48(FP), R4 \
	MOVD steps_base+72(FP), R5

TEXT ·butterfliesForwardNEON(SB), NOSPLIT, $0-96
	ARGUMENTS
	LAYER(FORWARD)
	RET

TEXT ·butterfliesInverseTransposedNEON(SB), NOSPLIT, $0-96
	ARGUMENTS
	LAYER(INVERSE_TRANSPOSED)
	RET

TEXT ·butterfliesTransposedNEON(SB), NOSPLIT, $0-96
	ARGUMENTS
	LAYER(TRANSPOSED)
	RET

// func mulWordsNEON(dst, a, b []uint64)
TEXT ·mulWordsNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R3
	MOVD a_base+24(FP), R1
	MOVD b_base+48(FP), R2
	CBZ  R3, done
	CONSTANTS

four:
	VLD1.P 32(R1), [V0.D2, V1.D2]
	VLD1.P 32(R2), [V2.D2, V3.D2]
	RATIO(V0, V6)
	RATIO(V1, V7)
	MUL(V0, V6, V2, V4)
	MUL(V1, V7, V3, V5)
	VST1.P [V4.D2, V5.D2], 32(R0)
	SUB    $4, R3
	CBNZ   R3, four

done:
	RET
