//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// SIGNS sets byte i of dst to bit i mod 8, if lane i of the two vectors is negative, and else to zero.
#define SIGNS(low, high, dst) \
	VUZP2  high.B16, low.B16, dst.B16 \
	VCMTST V29.B16, dst.B16, dst.B16  \
	VAND   V30.B16, dst.B16, dst.B16

// func guessNEON(guesses [][2]uint32, beliefs []int16, certainty int)
TEXT ·guessNEON(SB), NOSPLIT, $0-56
	MOVD  guesses_base+0(FP), R0
	MOVD  guesses_len+8(FP), R1
	MOVD  beliefs_base+24(FP), R2
	MOVD  certainty+48(FP), R3
	VDUP  R3, V31.H8
	MOVD  $0x8040201008040201, R3
	VDUP  R3, V30.D2
	VMOVI $0x80, V29.B16
	CBZ   R1, done

column:
	VLD1.P 64(R2), [V0.H8, V1.H8, V2.H8, V3.H8]
	SIGNS(V0, V1, V4)
	SIGNS(V2, V3, V5)
	VABS_H8(0, 0); VABS_H8(1, 1); VABS_H8(2, 2); VABS_H8(3, 3)
	VSUB   V31.H8, V0.H8, V0.H8
	VSUB   V31.H8, V1.H8, V1.H8
	VSUB   V31.H8, V2.H8, V2.H8
	VSUB   V31.H8, V3.H8, V3.H8
	SIGNS(V0, V1, V6)
	SIGNS(V2, V3, V7)

	// Three rounds of adding neighbours bring each eight bytes into one.
	VADDP   V5.B16, V4.B16, V4.B16
	VADDP   V7.B16, V6.B16, V6.B16
	VADDP   V6.B16, V4.B16, V4.B16
	VADDP   V4.B16, V4.B16, V4.B16
	FMOVD.P F4, 8(R0)
	SUB     $1, R1
	CBNZ    R1, column

done:
	RET
