//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// INSIDE makes all the bytes of a number -1 if it is within the bounds, or else 0. A number less low
// wraps around if it is too small, so one comparison, with high - low, tests both bounds. v is the
// register with the number n.
#define INSIDE(SIZE, log, v, n) \
	VTBL V29.B16, [v.B16], v.B16  \
	VSUB V30.SIZE, v.SIZE, v.SIZE \
	VCMHS(log, n, 31, n)

// COUNT returns the count for numbers of 2^log bytes. It counts their bytes in V5, and then divides.
#define COUNT(SIZE, log, loop) \
	VDUP    R4, V30.SIZE                             \
	VDUP    R5, V31.SIZE                             \
loop:                                                \
	VLD1.P  64(R0), [V0.B16, V1.B16, V2.B16, V3.B16] \
	INSIDE(SIZE, log, V0, 0)                         \
	INSIDE(SIZE, log, V1, 1)                         \
	INSIDE(SIZE, log, V2, 2)                         \
	INSIDE(SIZE, log, V3, 3)                         \
	VSUB    V0.B16, V28.B16, V4.B16                  \
	VSUB    V1.B16, V4.B16, V4.B16                   \
	VSUB    V2.B16, V4.B16, V4.B16                   \
	VSUB    V3.B16, V4.B16, V4.B16                   \
	VUADDLV V4.B16, V4                               \
	VADD    V4, V5                                   \
	SUB     $64, R1                                  \
	CBNZ    R1, loop                                 \
	VMOV    V5.D[0], R1                              \
	LSR     $log, R1                                 \
	B       done

// func countBetweenNEON(bytes []byte, width int, bigEndian bool, low, high uint64) int
TEXT ·countBetweenNEON(SB), NOSPLIT, $0-64
	MOVD  bytes_base+0(FP), R0
	MOVD  bytes_len+8(FP), R1
	MOVD  width+24(FP), R2
	MOVBU bigEndian+32(FP), R3
	MOVD  low+40(FP), R4
	MOVD  high+48(FP), R5
	CBZ   R1, done
	SUB   R4, R5
	VMOVI $0, V28.B16
	VMOVI $0, V5.B16

	// V29 puts each number's bytes in little-endian order. Byte i comes from i ^ (width - 1) if they
	// are big-endian, or else from i.
	SUB   $1, R2, R6
	MUL   R3, R6
	VDUP  R6, V0.B16
	VMOVQ $0x0706050403020100, $0x0f0e0d0c0b0a0908, V29
	VEOR  V0.B16, V29.B16, V29.B16

	TBNZ $1, R2, width2
	TBNZ $2, R2, width4
	TBNZ $3, R2, width8
	COUNT(B16, 0, loop1)

width2:
	COUNT(H8, 1, loop2)

width4:
	COUNT(S4, 2, loop4)

width8:
	COUNT(D2, 3, loop8)

done:
	MOVD R1, ret+56(FP)
	RET
