//go:build !purego

#include "textflag.h"

// A row is eight words, in four vectors. ADD_ROW adds the row a to d to the one in V0 to V3.
#define ADD_ROW(a, b, c, d) \
	VEOR a.B16, V0.B16, V0.B16 \
	VEOR b.B16, V1.B16, V1.B16 \
	VEOR c.B16, V2.B16, V2.B16 \
	VEOR d.B16, V3.B16, V3.B16

// A table has the sixteen sums of four rows.
#define TABLE_BYTES (16*64)

// ENTRY adds a row to the running sum, and stores that as entry i of the table at R7.
#define ENTRY(i, a, b, c, d) \
	ADD_ROW(a, b, c, d)   \
	ADD  $(64*i), R7, R8  \
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R8)

#define WITH_ROW0(i) ENTRY(i, V16, V17, V18, V19)
#define WITH_ROW1(i) ENTRY(i, V20, V21, V22, V23)
#define WITH_ROW2(i) ENTRY(i, V24, V25, V26, V27)
#define WITH_ROW3(i) ENTRY(i, V28, V29, V30, V31)

// LOOK_UP adds the entry of a table that four bits of the pick in R9 select. Picks are public.
#define LOOK_UP(bit, table) \
	UBFX $bit, R9, $4, R8                   \
	ADD  R8<<6, table, R8                   \
	VLD1 (R8), [V4.D2, V5.D2, V6.D2, V7.D2] \
	ADD_ROW(V4, V5, V6, V7)

// Each round takes sixteen rows of src. It makes their four tables, and adds to every row of dst.
//
// func addRowsNEON(dst []uint64, dstStride int, picks, src []uint64, srcStride, srcRows int, sums *[2048]uint64)
TEXT ·addRowsNEON(SB), NOSPLIT, $0-104
	MOVD dstStride+24(FP), R1
	MOVD src_base+56(FP), R4
	MOVD srcStride+80(FP), R5
	MOVD sums+96(FP), R10
	LSL  $3, R1
	LSL  $3, R5
	ADD  $TABLE_BYTES, R10, R11
	ADD  $TABLE_BYTES, R11, R12
	ADD  $TABLE_BYTES, R12, R13
	MOVD $0, R6                 // the rows of src that are done

round:
	MOVD R10, R7

table:
	VLD1.P (R4)(R5), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1.P (R4)(R5), [V20.D2, V21.D2, V22.D2, V23.D2]
	VLD1.P (R4)(R5), [V24.D2, V25.D2, V26.D2, V27.D2]
	VLD1.P (R4)(R5), [V28.D2, V29.D2, V30.D2, V31.D2]
	VMOVI  $0, V0.B16
	VMOVI  $0, V1.B16
	VMOVI  $0, V2.B16
	VMOVI  $0, V3.B16
	VST1   [V0.D2, V1.D2, V2.D2, V3.D2], (R7)

	// In the order of the Gray code, each entry differs by one row from the one before.
	WITH_ROW0(1);  WITH_ROW1(3);  WITH_ROW0(2);  WITH_ROW2(6)
	WITH_ROW0(7);  WITH_ROW1(5);  WITH_ROW0(4);  WITH_ROW3(12)
	WITH_ROW0(13); WITH_ROW1(15); WITH_ROW0(14); WITH_ROW2(10)
	WITH_ROW0(11); WITH_ROW1(9);  WITH_ROW0(8)
	CMP R13, R7
	ADD $TABLE_BYTES, R7
	BNE table

	MOVD dst_base+0(FP), R0
	MOVD picks_base+32(FP), R2
	MOVD picks_len+40(FP), R3

pick:
	MOVD.P 8(R2), R9
	LSR    R6, R9
	VLD1   (R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	LOOK_UP(0, R10)
	LOOK_UP(4, R11)
	LOOK_UP(8, R12)
	LOOK_UP(12, R13)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], (R0)(R1)
	SUB    $1, R3
	CBNZ   R3, pick

	MOVD srcRows+88(FP), R8
	ADD  $16, R6
	CMP  R8, R6
	BNE  round
	RET

// func dotNEON(a, b []byte) uint64
TEXT ·dotNEON(SB), NOSPLIT, $0-56
	MOVD  a_base+0(FP), R0
	MOVD  a_len+8(FP), R2
	MOVD  b_base+24(FP), R1
	VMOVI $0, V0.B16
	VMOVI $0, V1.B16
	VMOVI $0, V2.B16
	VMOVI $0, V3.B16
	CBZ   R2, fold

row:
	VLD1.P 64(R0), [V4.B16, V5.B16, V6.B16, V7.B16]
	VLD1.P 64(R1), [V8.B16, V9.B16, V10.B16, V11.B16]
	VAND   V8.B16, V4.B16, V4.B16
	VAND   V9.B16, V5.B16, V5.B16
	VAND   V10.B16, V6.B16, V6.B16
	VAND   V11.B16, V7.B16, V7.B16
	ADD_ROW(V4, V5, V6, V7)
	SUB    $64, R2
	CBNZ   R2, row

fold:
	VEOR  V2.B16, V0.B16, V0.B16
	VEOR  V3.B16, V1.B16, V1.B16
	VEOR  V1.B16, V0.B16, V0.B16
	VEXT  $8, V0.B16, V0.B16, V1.B16
	VEOR  V1.B16, V0.B16, V0.B16
	FMOVD F0, ret+48(FP)
	RET
