//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// SHIFTED puts in V0 and V1 the 32 bytes at src, each filled up from the byte after it.
#define SHIFTED(src) \
	ADD  $1, src, R7             \
	VLD1 (src), [V0.B16, V1.B16] \
	VLD1 (R7), [V2.B16, V3.B16]  \
	VUSHL_B16(30, 0, 0)          \
	VUSHL_B16(30, 1, 1)          \
	VUSHL_B16(31, 2, 2)          \
	VUSHL_B16(31, 3, 3)          \
	VORR V2.B16, V0.B16, V0.B16  \
	VORR V3.B16, V1.B16, V1.B16

// COPY and SUM leave in V0 and V1 what is to be stored at dst.
#define COPY(dst, src) SHIFTED(src)
#define SUM(dst, src) \
	SHIFTED(src)                 \
	VLD1 (dst), [V2.B16, V3.B16] \
	VEOR V2.B16, V0.B16, V0.B16  \
	VEOR V3.B16, V1.B16, V1.B16

// SHIFT fills dst with RESULT, 32 bytes at a time. V30 shifts left by skip, and V31 right by 8 - skip.
// The last 32 bytes, at R5, may overlap those before them. So they are computed first, while dst is
// unchanged, and stored last.
#define SHIFT(RESULT) \
	MOVD   dst_base+0(FP), R0       \
	MOVD   dst_len+8(FP), R2        \
	MOVD   src_base+24(FP), R1      \
	MOVD   skip+48(FP), R3          \
	SUB    $8, R3, R4               \
	VDUP   R3, V30.B16              \
	VDUP   R4, V31.B16              \
	SUB    $32, R2                  \
	ADD    R2, R0, R5               \
	ADD    R2, R1, R6               \
	RESULT(R5, R6)                  \
	VMOV   V0.B16, V4.B16           \
	VMOV   V1.B16, V5.B16           \
next:                               \
	RESULT(R0, R1)                  \
	VST1.P [V0.B16, V1.B16], 32(R0) \
	ADD    $32, R1                  \
	CMP    R5, R0                   \
	BLO    next                     \
	VST1   [V4.B16, V5.B16], (R5)

// func copyShiftedNEON(dst, src []byte, skip int)
TEXT ·copyShiftedNEON(SB), NOSPLIT, $0-56
	SHIFT(COPY)
	RET

// func addShiftedNEON(dst, src []byte, skip int)
TEXT ·addShiftedNEON(SB), NOSPLIT, $0-56
	SHIFT(SUM)
	RET
