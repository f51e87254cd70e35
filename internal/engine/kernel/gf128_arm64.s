//go:build !purego

#include "textflag.h"

// A sum of products is V4 + V5·x^64 + V6·x^128. V30 is zero, and V31 holds x^7 + x^2 + x + 1 twice.
#define CONSTANTS VEOR V30.B16, V30.B16, V30.B16; VMOVQ $0x87, $0x87, V31
#define CLEAR VMOV V30.B16, V4.B16; VMOV V30.B16, V5.B16; VMOV V30.B16, V6.B16

// ADD_PRODUCT adds V0·V1 to the sum.
#define ADD_PRODUCT \
	VPMULL  V0.D1, V1.D1, V2.Q1        \
	VPMULL2 V0.D2, V1.D2, V3.Q1        \
	VEXT    $8, V1.B16, V1.B16, V1.B16 \
	VEOR    V2.B16, V4.B16, V4.B16     \
	VEOR    V3.B16, V6.B16, V6.B16     \
	VPMULL  V0.D1, V1.D1, V2.Q1        \
	VPMULL2 V0.D2, V1.D2, V3.Q1        \
	VEOR    V2.B16, V5.B16, V5.B16     \
	VEOR    V3.B16, V5.B16, V5.B16

// FOLD adds upper·x^64 to lower, reduced.
#define FOLD(upper, lower) \
	VPMULL2 upper.D2, V31.D2, V2.Q1        \
	VEXT    $8, upper.B16, V30.B16, V3.B16 \
	VEOR    V2.B16, lower.B16, lower.B16   \
	VEOR    V3.B16, lower.B16, lower.B16

#define REDUCE FOLD(V6, V5); FOLD(V5, V4)

// func mul128NEON(aLo, aHi, bLo, bHi uint64) (sumLo, sumHi uint64)
TEXT ·mul128NEON(SB), NOSPLIT, $0-48
	MOVD $aLo+0(FP), R0
	VLD1 (R0), [V0.D2, V1.D2]
	CONSTANTS
	CLEAR
	ADD_PRODUCT
	REDUCE
	VMOV V4.D[0], R0
	VMOV V4.D[1], R1
	MOVD R0, sumLo+32(FP)
	MOVD R1, sumHi+40(FP)
	RET

// func horner128NEON(lo, hi uint64, blocks []byte, powers *[32][2]uint64) (sumLo, sumHi uint64)
TEXT ·horner128NEON(SB), NOSPLIT, $0-64
	MOVD $lo+0(FP), R0
	VLD1 (R0), [V4.D2]
	MOVD blocks_base+16(FP), R0
	MOVD blocks_len+24(FP), R1
	CONSTANTS

group:
	// The running sum joins the first of 32 blocks, which share one reduction.
	MOVD   powers+40(FP), R2
	VLD1.P 16(R0), [V0.B16]
	VEOR   V4.B16, V0.B16, V0.B16
	CLEAR
	MOVD   $31, R3

block:
	VLD1.P 16(R2), [V1.D2]
	ADD_PRODUCT
	CBZ    R3, reduce
	VLD1.P 16(R0), [V0.B16]
	SUB    $1, R3
	B      block

reduce:
	REDUCE
	SUB  $512, R1
	CBNZ R1, group
	VMOV V4.D[0], R0
	VMOV V4.D[1], R1
	MOVD R0, sumLo+48(FP)
	MOVD R1, sumHi+56(FP)
	RET
