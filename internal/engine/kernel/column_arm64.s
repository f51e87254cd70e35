//go:build !purego

#include "textflag.h"

// func columnNEON(x, s []byte) (hi, lo uint64)
TEXT ·columnNEON(SB), NOSPLIT, $0-64
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R1
	MOVD s_base+24(FP), R2
	ADD  R1, R2
	VEOR V4.B16, V4.B16, V4.B16
	VEOR V5.B16, V5.B16, V5.B16

	// Two words of x go forward, and two of s, swapped, go backward.
pair:
	VLD1.P  16(R0), [V0.B16]
	SUB     $16, R2
	VLD1    (R2), [V1.B16]
	VREV64  V0.B16, V0.B16
	VREV64  V1.B16, V1.B16
	VEXT    $8, V1.B16, V1.B16, V1.B16
	VPMULL  V0.D1, V1.D1, V2.Q1
	VPMULL2 V0.D2, V1.D2, V3.Q1
	VEOR    V2.B16, V4.B16, V4.B16
	VEOR    V3.B16, V5.B16, V5.B16
	SUB     $16, R1
	CBNZ    R1, pair

	VEOR V5.B16, V4.B16, V4.B16
	VMOV V4.D[1], R0
	VMOV V4.D[0], R1
	MOVD R0, hi+48(FP)
	MOVD R1, lo+56(FP)
	RET
