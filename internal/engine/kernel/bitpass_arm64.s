//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// PASS_ARGUMENTS puts x in R0, its end in R1, the bytes of half a block in R2, gap in R3, and -gap
// in R4. A shift of a general register by R4 is one by 64 - gap.
#define PASS_ARGUMENTS \
	MOVD x_base+0(FP), R0 \
	MOVD x_len+8(FP), R1  \
	MOVD half+24(FP), R2  \
	MOVD gap+32(FP), R3   \
	ADD  R1<<3, R0, R1    \
	LSL  $3, R2           \
	NEG  R3, R4

// func bitPassForwardNEON(x []uint64, half, gap int)
TEXT ·bitPassForwardNEON(SB), NOSPLIT, $0-40
	PASS_ARGUMENTS
	SUB  $64, R3, R5
	VDUP R3, V30.D2 // left by gap
	VDUP R5, V31.D2 // right by 64 - gap

block:
	// R0 walks the lower half, up to R5, and R6 the upper half.
	ADD R2, R0, R5
	ADD R2, R5, R7

	// The top gap bits of the upper half land at its own start.
	FMOVD -8(R7), F0
	VLD1  (R5), [V1.D2]
	VUSHL_D2(31, 0, 0)
	VEOR  V0.B16, V1.B16, V1.B16
	VST1  [V1.D2], (R5)

	// V4 and V5 hold what each word carries into the next. Nothing is carried into the first.
	VEOR V5.B16, V5.B16, V5.B16
	MOVD R5, R6

four:
	VLD1   (R0), [V0.D2, V1.D2]
	VLD1.P 32(R6), [V2.D2, V3.D2]
	VUSHL_D2(31, 2, 4)
	VEXT   $8, V4.B16, V5.B16, V6.B16
	VUSHL_D2(31, 3, 5)
	VEXT   $8, V5.B16, V4.B16, V7.B16
	VUSHL_D2(30, 2, 2)
	VUSHL_D2(30, 3, 3)
	VEOR   V6.B16, V0.B16, V0.B16
	VEOR   V7.B16, V1.B16, V1.B16
	VEOR   V2.B16, V0.B16, V0.B16
	VEOR   V3.B16, V1.B16, V1.B16
	VST1.P [V0.D2, V1.D2], 32(R0)
	CMP    R5, R0
	BNE    four

	MOVD R7, R0
	CMP  R1, R0
	BNE  block
	RET

// DOWNWARD_CONSTANTS makes V30 shift right by gap and V31 left by 64 - gap. R9 steps four words down.
#define DOWNWARD_CONSTANTS \
	ADD  $64, R4, R5 \
	VDUP R4, V30.D2  \
	VDUP R5, V31.D2  \
	MOVD $-32, R9

// ADD_DOWNWARD sets hi[i] ^= lo[i]>>gap | lo[i+1]<<(64 - gap) in the block at R0, with R5, R6 and R7
// at lo[i], lo[i+1] and hi[i]. The word after lo is hi[0]. Going from the top down reads it before
// it changes.
#define ADD_DOWNWARD \
	ADD    R2, R0, R5               \
	SUB    $32, R5                  \
	ADD    $8, R5, R6               \
	ADD    R2, R5, R7               \
four:                               \
	CMP    R0, R5                   \
	VLD1.P (R5)(R9), [V0.D2, V1.D2] \
	VLD1.P (R6)(R9), [V2.D2, V3.D2] \
	VLD1   (R7), [V4.D2, V5.D2]     \
	VUSHL_D2(30, 0, 0)              \
	VUSHL_D2(30, 1, 1)              \
	VUSHL_D2(31, 2, 2)              \
	VUSHL_D2(31, 3, 3)              \
	VEOR   V0.B16, V4.B16, V4.B16   \
	VEOR   V1.B16, V5.B16, V5.B16   \
	VEOR   V2.B16, V4.B16, V4.B16   \
	VEOR   V3.B16, V5.B16, V5.B16   \
	VST1.P [V4.D2, V5.D2], (R7)(R9) \
	BNE    four

// func bitPassInverseTransposedNEON(x []uint64, half, gap int)
TEXT ·bitPassInverseTransposedNEON(SB), NOSPLIT, $0-40
	PASS_ARGUMENTS
	DOWNWARD_CONSTANTS

block:
	ADD_DOWNWARD
	ADD R2<<1, R0
	CMP R1, R0
	BNE block
	RET

// func bitPassTransposedNEON(x []uint64, half, gap int)
TEXT ·bitPassTransposedNEON(SB), NOSPLIT, $0-40
	PASS_ARGUMENTS
	DOWNWARD_CONSTANTS

block:
	ADD_DOWNWARD

	// In this direction the last word needs the new hi[0], and has had the old one. The low gap bits
	// of their difference are missing from its top.
	LDP  (R0), (R5, R6)
	ADD  R2<<1, R0
	MOVD -8(R0), R7
	LSR  R3, R5
	LSL  R4, R6
	ORR  R6, R5
	LSL  R4, R5
	EOR  R5, R7
	MOVD R7, -8(R0)

	CMP R1, R0
	BNE block
	RET
