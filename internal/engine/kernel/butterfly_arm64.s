//go:build !purego

#include "textflag.h"

// OVERFLOW puts in V31 the table that MULADD looks up: for each top nibble of a product, the
// reduction of the bits that pass x^63 when the product's upper word is reduced.
#define OVERFLOW VMOVQ $0x6c77415a362d1b00, $0, V31

// MULADD sets dst ^= a·b for two elements of GF(2^64). The product's upper word hi has 63 bits,
// and stands for hi·(x + 1)(x^3 + 1). It overwrites V20 to V23.
#define MULADD(a, b, dst) \
	VPMULL  a.D1, b.D1, V20.Q1          \
	VPMULL2 a.D2, b.D2, V21.Q1          \
	VZIP2   V21.D2, V20.D2, V22.D2      \
	VZIP1   V21.D2, V20.D2, V20.D2      \
	VADD    V22.D2, V22.D2, V21.D2      \
	VUSHR   $60, V22.D2, V23.D2         \
	VEOR    V22.B16, V21.B16, V21.B16   \
	VTBL    V23.B16, [V31.B16], V23.B16 \
	VEOR    V20.B16, dst.B16, dst.B16   \
	VSHL    $3, V21.D2, V22.D2          \
	VEOR    V23.B16, V21.B16, V21.B16   \
	VEOR    V22.B16, dst.B16, dst.B16   \
	VEOR    V21.B16, dst.B16, dst.B16

#define FORWARD(w, a, b) MULADD(w, b, a); VEOR a.B16, b.B16, b.B16
#define INVERSE_TRANSPOSED(w, a, b) FORWARD(w, b, a)
#define TRANSPOSED(w, a, b) VEOR b.B16, a.B16, a.B16; MULADD(w, a, b)

// LAYER runs one layer with the given butterfly, eight words at a time. It takes x, stride, run,
// blocks, base and steps in R0 to R5.
#define LAYER(BUTTERFLY) \
	OVERFLOW                                    \
	VLD1    (R4), [V12.D2, V13.D2, V14.D2, V15.D2] \
block:                                          \
	VLD1R.P 8(R5), [V16.D2]                     \
	VEOR    V16.B16, V12.B16, V8.B16            \
	VEOR    V16.B16, V13.B16, V9.B16            \
	VEOR    V16.B16, V14.B16, V10.B16           \
	VEOR    V16.B16, V15.B16, V11.B16           \
	MOVD    R0, R6                              \
	ADD     R1<<3, R0, R7                       \
	MOVD    R2, R8                              \
eight:                                          \
	VLD1    (R6), [V0.D2, V1.D2, V2.D2, V3.D2]  \
	VLD1    (R7), [V4.D2, V5.D2, V6.D2, V7.D2]  \
	BUTTERFLY(V8, V0, V4)                       \
	BUTTERFLY(V9, V1, V5)                       \
	BUTTERFLY(V10, V2, V6)                      \
	BUTTERFLY(V11, V3, V7)                      \
	VST1.P  [V0.D2, V1.D2, V2.D2, V3.D2], 64(R6) \
	VST1.P  [V4.D2, V5.D2, V6.D2, V7.D2], 64(R7) \
	SUB     $8, R8                              \
	CBNZ    R8, eight                           \
	ADD     R1<<4, R0                           \
	SUB     $1, R3                              \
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
	OVERFLOW

four:
	VLD1.P 32(R1), [V0.D2, V1.D2]
	VLD1.P 32(R2), [V2.D2, V3.D2]
	VEOR   V4.B16, V4.B16, V4.B16
	VEOR   V5.B16, V5.B16, V5.B16
	MULADD(V0, V2, V4)
	MULADD(V1, V3, V5)
	VST1.P [V4.D2, V5.D2], 32(R0)
	SUB    $4, R3
	CBNZ   R3, four

done:
	RET
