//go:build !purego

#include "textflag.h"

// func innerProductsNEON(sums, x, y []uint64, run int)
TEXT ·innerProductsNEON(SB), NOSPLIT, $0-80
	MOVD sums_base+0(FP), R0
	MOVD sums_len+8(FP), R1
	MOVD x_base+24(FP), R2
	MOVD y_base+48(FP), R3
	CBZ  R1, done

plane:
	MOVD run+72(FP), R4
	VEOR V4.B16, V4.B16, V4.B16
	VEOR V5.B16, V5.B16, V5.B16

pair:
	VLD1.P  16(R2), [V0.D2]
	VLD1.P  16(R3), [V1.D2]
	VPMULL  V0.D1, V1.D1, V2.Q1
	VPMULL2 V0.D2, V1.D2, V3.Q1
	VEOR    V2.B16, V4.B16, V4.B16
	VEOR    V3.B16, V5.B16, V5.B16
	SUB     $2, R4
	CBNZ    R4, pair

	VEOR   V5.B16, V4.B16, V4.B16
	VST1.P [V4.D2], 16(R0)
	SUB    $2, R1
	CBNZ   R1, plane

done:
	RET

// func addScaledNEON(lo, hi, x []uint64, c uint64)
TEXT ·addScaledNEON(SB), NOSPLIT, $0-80
	MOVD lo_base+0(FP), R0
	MOVD hi_base+24(FP), R1
	MOVD x_base+48(FP), R2
	MOVD x_len+56(FP), R3
	MOVD c+72(FP), R4
	VDUP R4, V1.D2
	CBZ  R3, done

pair:
	VLD1.P  16(R2), [V0.D2]
	VPMULL  V0.D1, V1.D1, V2.Q1
	VPMULL2 V0.D2, V1.D2, V3.Q1
	VZIP1   V3.D2, V2.D2, V4.D2
	VZIP2   V3.D2, V2.D2, V5.D2
	VLD1    (R0), [V6.D2]
	VLD1    (R1), [V7.D2]
	VEOR    V4.B16, V6.B16, V6.B16
	VEOR    V5.B16, V7.B16, V7.B16
	VST1.P  [V6.D2], 16(R0)
	VST1.P  [V7.D2], 16(R1)
	SUB     $2, R3
	CBNZ    R3, pair

done:
	RET
