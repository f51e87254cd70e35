//go:build !purego

#include "textflag.h"

// A step of a pass joins a coefficient with the one that is half - gap above it.
#define ADD_UPPER(lower, upper) VEOR upper.B16, lower.B16, lower.B16
#define ADD_LOWER(lower, upper) VEOR lower.B16, upper.B16, upper.B16

// PASSES takes sixteen coefficients through the passes (half, gap) = (8, 2), (4, 1), (8, 4) and
// (2, 1), on two lines each, and each from the top down.
#define PASSES(STEP, c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, c10, c11, c12, c13, c14, c15) \
	STEP(c9, c15);  STEP(c8, c14);  STEP(c7, c13);  STEP(c6, c12) \
	STEP(c5, c11);  STEP(c4, c10);  STEP(c3, c9);   STEP(c2, c8)  \
	STEP(c12, c15); STEP(c11, c14); STEP(c10, c13); STEP(c9, c12) \
	STEP(c4, c7);   STEP(c3, c6);   STEP(c2, c5);   STEP(c1, c4)  \
	STEP(c11, c15); STEP(c10, c14); STEP(c9, c13);  STEP(c8, c12) \
	STEP(c7, c11);  STEP(c6, c10);  STEP(c5, c9);   STEP(c4, c8)  \
	STEP(c14, c15); STEP(c13, c14); STEP(c10, c11); STEP(c9, c10) \
	STEP(c6, c7);   STEP(c5, c6);   STEP(c2, c3);   STEP(c1, c2)

// PASSES_BACKWARD takes the same steps in the opposite order.
#define PASSES_BACKWARD(STEP, c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, c10, c11, c12, c13, c14, c15) \
	STEP(c1, c2);  STEP(c2, c3);   STEP(c5, c6);   STEP(c6, c7)   \
	STEP(c9, c10); STEP(c10, c11); STEP(c13, c14); STEP(c14, c15) \
	STEP(c4, c8);  STEP(c5, c9);   STEP(c6, c10);  STEP(c7, c11)  \
	STEP(c8, c12); STEP(c9, c13);  STEP(c10, c14); STEP(c11, c15) \
	STEP(c1, c4);  STEP(c2, c5);   STEP(c3, c6);   STEP(c4, c7)   \
	STEP(c9, c12); STEP(c10, c13); STEP(c11, c14); STEP(c12, c15) \
	STEP(c2, c8);  STEP(c3, c9);   STEP(c4, c10);  STEP(c5, c11)  \
	STEP(c6, c12); STEP(c7, c13);  STEP(c8, c14);  STEP(c9, c15)

// LOAD and STORE move four words at R5, and go on to the same words of the next coefficient.
#define LOAD(a, b) VLD1.P (R5)(R2), [a.D2, b.D2]
#define STORE(a, b) VST1.P [a.D2, b.D2], (R5)(R2)

// COLUMN moves four words of each coefficient, from R0 on. They fill all the vector registers.
#define COLUMN(MOVE) \
	MOVD R0, R5                                                    \
	MOVE(V0, V1);   MOVE(V2, V3);   MOVE(V4, V5);   MOVE(V6, V7)   \
	MOVE(V8, V9);   MOVE(V10, V11); MOVE(V12, V13); MOVE(V14, V15) \
	MOVE(V16, V17); MOVE(V18, V19); MOVE(V20, V21); MOVE(V22, V23) \
	MOVE(V24, V25); MOVE(V26, V27); MOVE(V28, V29); MOVE(V30, V31)

// CONVERT16 converts each block, column by column. R1 is the end of x, R2 the bytes of a coefficient,
// R3 the end of the block's first coefficient, and R4 the next block.
#define CONVERT16(ORDER, STEP) \
	MOVD x_base+0(FP), R0 \
	MOVD x_len+8(FP), R1  \
	MOVD unit+24(FP), R2  \
	ADD  R1<<3, R0, R1    \
	LSL  $3, R2           \
block:                    \
	ADD  R2, R0, R3       \
	ADD  R2<<4, R0, R4    \
column:                   \
	COLUMN(LOAD)          \
	ORDER(STEP, V0, V2, V4, V6, V8, V10, V12, V14, V16, V18, V20, V22, V24, V26, V28, V30) \
	ORDER(STEP, V1, V3, V5, V7, V9, V11, V13, V15, V17, V19, V21, V23, V25, V27, V29, V31) \
	COLUMN(STORE)         \
	ADD  $32, R0          \
	CMP  R3, R0           \
	BNE  column           \
	MOVD R4, R0           \
	CMP  R1, R0           \
	BNE  block

// func convert16ForwardNEON(x []uint64, unit int)
TEXT ·convert16ForwardNEON(SB), NOSPLIT, $0-32
	CONVERT16(PASSES, ADD_UPPER)
	RET

// func convert16InverseTransposedNEON(x []uint64, unit int)
TEXT ·convert16InverseTransposedNEON(SB), NOSPLIT, $0-32
	CONVERT16(PASSES, ADD_LOWER)
	RET

// func convert16TransposedNEON(x []uint64, unit int)
TEXT ·convert16TransposedNEON(SB), NOSPLIT, $0-32
	CONVERT16(PASSES_BACKWARD, ADD_LOWER)
	RET
