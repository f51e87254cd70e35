//go:build !purego

#include "textflag.h"

// func xorRunsNEON(dst, src []uint64, run, stride, count int)
TEXT ·xorRunsNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R1
	MOVD run+48(FP), R2
	MOVD stride+56(FP), R3
	MOVD count+64(FP), R4

run:
	MOVD R0, R5
	MOVD R1, R6
	LSR  $3, R2, R7
	CBZ  R7, four

eight:
	VLD1   (R5), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(R6), [V4.D2, V5.D2, V6.D2, V7.D2]
	VEOR   V4.B16, V0.B16, V0.B16
	VEOR   V5.B16, V1.B16, V1.B16
	VEOR   V6.B16, V2.B16, V2.B16
	VEOR   V7.B16, V3.B16, V3.B16
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R5)
	SUB    $1, R7
	CBNZ   R7, eight

four:
	TBZ    $2, R2, tail
	VLD1   (R5), [V0.D2, V1.D2]
	VLD1.P 32(R6), [V4.D2, V5.D2]
	VEOR   V4.B16, V0.B16, V0.B16
	VEOR   V5.B16, V1.B16, V1.B16
	VST1.P [V0.D2, V1.D2], 32(R5)

tail:
	AND $3, R2, R7
	CBZ R7, next

one:
	MOVD   (R5), R8
	MOVD.P 8(R6), R9
	EOR    R9, R8
	MOVD.P R8, 8(R5)
	SUB    $1, R7
	CBNZ   R7, one

next:
	ADD  R3<<3, R0
	ADD  R3<<3, R1
	SUB  $1, R4
	CBNZ R4, run
	RET
