//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// Words are little-endian, so bytes become words, and words bytes, when each byte is reversed.
#define REVERSE_EACH_BYTE \
	VRBIT V0.B16, V0.B16 \
	VRBIT V1.B16, V1.B16 \
	VRBIT V2.B16, V2.B16 \
	VRBIT V3.B16, V3.B16

// func unpackNEON(words []uint64, bytes []byte, skip int)
TEXT ·unpackNEON(SB), NOSPLIT, $0-56
	MOVD words_base+0(FP), R0
	MOVD words_len+8(FP), R2
	MOVD bytes_base+24(FP), R1
	MOVD skip+48(FP), R3
	CBZ  R2, done
	SUB  $8, R3, R4
	VDUP R3, V30.B16           // left by skip
	VDUP R4, V31.B16           // right by 8 - skip

	// R5 is one byte ahead of R1. With nothing to skip it is not, because that byte would be past the
	// end. What R5 gives is then shifted out entirely.
	CMP  $0, R3
	CINC NE, R1, R5

eight:
	VLD1.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R5), [V4.B16, V5.B16, V6.B16, V7.B16]
	VUSHL_B16(30, 0, 0)
	VUSHL_B16(30, 1, 1)
	VUSHL_B16(30, 2, 2)
	VUSHL_B16(30, 3, 3)
	VUSHL_B16(31, 4, 4)
	VUSHL_B16(31, 5, 5)
	VUSHL_B16(31, 6, 6)
	VUSHL_B16(31, 7, 7)
	VORR   V4.B16, V0.B16, V0.B16
	VORR   V5.B16, V1.B16, V1.B16
	VORR   V6.B16, V2.B16, V2.B16
	VORR   V7.B16, V3.B16, V3.B16
	REVERSE_EACH_BYTE
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)
	SUB    $8, R2
	CBNZ   R2, eight

done:
	RET

// func packNEON(bytes []byte, words []uint64)
TEXT ·packNEON(SB), NOSPLIT, $0-48
	MOVD bytes_base+0(FP), R0
	MOVD words_base+24(FP), R1
	MOVD words_len+32(FP), R2
	CBZ  R2, done

eight:
	VLD1.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	REVERSE_EACH_BYTE
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)
	SUB    $8, R2
	CBNZ   R2, eight

done:
	RET

// func swapReversedNEON(a, b []uint64)
TEXT ·swapReversedNEON(SB), NOSPLIT, $0-48
	MOVD a_base+0(FP), R0
	MOVD a_len+8(FP), R2
	MOVD b_base+24(FP), R1
	CBZ  R2, done
	ADD  R2<<3, R1

	// The indices 15 down to 0 reverse the order of a vector's bytes.
	VMOVQ $0x08090a0b0c0d0e0f, $0x0001020304050607, V31

	// Four words of a go forward, and four of b backward.
four:
	SUB    $32, R1
	VLD1   (R0), [V0.B16, V1.B16]
	VLD1   (R1), [V2.B16, V3.B16]
	REVERSE_EACH_BYTE
	VTBL   V31.B16, [V3.B16], V4.B16
	VTBL   V31.B16, [V2.B16], V5.B16
	VTBL   V31.B16, [V1.B16], V6.B16
	VTBL   V31.B16, [V0.B16], V7.B16
	VST1.P [V4.B16, V5.B16], 32(R0)
	VST1   [V6.B16, V7.B16], (R1)
	SUB    $4, R2
	CBNZ   R2, four

done:
	RET
