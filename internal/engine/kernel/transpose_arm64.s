//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// LOAD and STORE move a vector at R3, and go on to the next row, R2 bytes further.
#define LOAD(v) VLD1.P (R3)(R2), [v.D2]
#define STORE(v) VST1.P [v.D2], (R3)(R2)

// ROWS moves one vector in each of eight rows, from R0 on.
#define ROWS(MOVE, a, b, c, d, e, f, g, h) \
	MOVD R0, R3                        \
	MOVE(a); MOVE(b); MOVE(c); MOVE(d) \
	MOVE(e); MOVE(f); MOVE(g); MOVE(h)

// TRANSPOSE puts the even elements of a and b in evens, and the odd ones in odds:
//
//	a = a0 a1 a2 a3 …      evens = a0 b0 a2 b2 …
//	b = b0 b1 b2 b3 …      odds  = a1 b1 a3 b3 …
#define TRANSPOSE(SIZE, a, b, evens, odds) \
	VTRN1 b.SIZE, a.SIZE, evens.SIZE \
	VTRN2 b.SIZE, a.SIZE, odds.SIZE

// func interleaveNEON(lanes, rows []uint64)
TEXT ·interleaveNEON(SB), NOSPLIT, $0-48
	MOVD lanes_base+0(FP), R1
	MOVD rows_base+24(FP), R0
	MOVD rows_len+32(FP), R2  // the words of eight rows are the bytes of one
	ADD  R2, R0, R4
	CBZ  R2, done

two:
	ROWS(LOAD, V0, V1, V2, V3, V4, V5, V6, V7)
	TRANSPOSE(D2, V0, V1, V8, V12)
	TRANSPOSE(D2, V2, V3, V9, V13)
	TRANSPOSE(D2, V4, V5, V10, V14)
	TRANSPOSE(D2, V6, V7, V11, V15)
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R1)
	VST1.P [V12.D2, V13.D2, V14.D2, V15.D2], 64(R1)
	ADD    $16, R0
	CMP    R4, R0
	BNE    two

done:
	RET

// func deinterleaveNEON(rows, lanes []uint64)
TEXT ·deinterleaveNEON(SB), NOSPLIT, $0-48
	MOVD rows_base+0(FP), R0
	MOVD rows_len+8(FP), R2    // the words of eight rows are the bytes of one
	MOVD lanes_base+24(FP), R1
	ADD  R2, R0, R4
	CBZ  R2, done

two:
	VLD1.P 64(R1), [V8.D2, V9.D2, V10.D2, V11.D2]
	VLD1.P 64(R1), [V12.D2, V13.D2, V14.D2, V15.D2]
	TRANSPOSE(D2, V8, V12, V0, V1)
	TRANSPOSE(D2, V9, V13, V2, V3)
	TRANSPOSE(D2, V10, V14, V4, V5)
	TRANSPOSE(D2, V11, V15, V6, V7)
	ROWS(STORE, V0, V1, V2, V3, V4, V5, V6, V7)
	ADD    $16, R0
	CMP    R4, R0
	BNE    two

done:
	RET

// The six rounds of the portable code go in two sweeps, each on eight rows of two squares at a time.
// A row of all eight squares has 64 bytes.
//
// func transposeLanesNEON(x *[512]uint64)
TEXT ·transposeLanesNEON(SB), NOSPLIT, $0-8
	MOVD x+0(FP), R0
	MOVD $(8*64), R2
	ADD  R2, R0, R4

	// The rounds for 32, 16 and 8 bits join rows that are multiples of eight apart.
far:
	ROWS(LOAD, V0, V1, V2, V3, V4, V5, V6, V7)
	TRANSPOSE(S4, V0, V4, V8, V12)
	TRANSPOSE(S4, V1, V5, V9, V13)
	TRANSPOSE(S4, V2, V6, V10, V14)
	TRANSPOSE(S4, V3, V7, V11, V15)
	TRANSPOSE(H8, V8, V10, V0, V2)
	TRANSPOSE(H8, V9, V11, V1, V3)
	TRANSPOSE(H8, V12, V14, V4, V6)
	TRANSPOSE(H8, V13, V15, V5, V7)
	TRANSPOSE(B16, V0, V1, V8, V9)
	TRANSPOSE(B16, V2, V3, V10, V11)
	TRANSPOSE(B16, V4, V5, V12, V13)
	TRANSPOSE(B16, V6, V7, V14, V15)
	ROWS(STORE, V8, V9, V10, V11, V12, V13, V14, V15)
	ADD $16, R0
	CMP R4, R0
	BNE far

	MOVD  x+0(FP), R0
	MOVD  $64, R2
	ADD   $(64*64), R0, R5
	VMOVI $0x0f, V29.B16
	VMOVI $0x33, V30.B16
	VMOVI $0x55, V31.B16

	// The rounds for 4, 2 and 1 bits stay within a group of eight adjacent rows.
group:
	ADD R2, R0, R4

near:
	ROWS(LOAD, V0, V1, V2, V3, V4, V5, V6, V7)
	EXCHANGE(4, V29, V0, V4)
	EXCHANGE(4, V29, V1, V5)
	EXCHANGE(4, V29, V2, V6)
	EXCHANGE(4, V29, V3, V7)
	EXCHANGE(2, V30, V0, V2)
	EXCHANGE(2, V30, V1, V3)
	EXCHANGE(2, V30, V4, V6)
	EXCHANGE(2, V30, V5, V7)
	EXCHANGE(1, V31, V0, V1)
	EXCHANGE(1, V31, V2, V3)
	EXCHANGE(1, V31, V4, V5)
	EXCHANGE(1, V31, V6, V7)
	ROWS(STORE, V0, V1, V2, V3, V4, V5, V6, V7)
	ADD $16, R0
	CMP R4, R0
	BNE near

	ADD $(7*64), R0
	CMP R5, R0
	BNE group
	RET
