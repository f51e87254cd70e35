//go:build !purego

package kernel

import "github.com/klauspost/cpuid/v2"

// accelerated lists every extension that a tier's assembly may use. Each tier also calls kernels of
// those before it.
func accelerated() []Tier {
	if !cpuid.CPU.Supports(cpuid.AVX, cpuid.AVX2, cpuid.CLMUL) {
		return nil
	}
	if !cpuid.CPU.Supports(cpuid.VPCLMULQDQ) {
		return []Tier{AVX2}
	}
	hasAVX512 := cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL, cpuid.AVX512VBMI)
	if !hasAVX512 || !cpuid.CPU.Supports(cpuid.GFNI) {
		return []Tier{AVX2, VPCLMUL}
	}
	return []Tier{AVX2, VPCLMUL, AVX512}
}
