//go:build !purego

package kernel

import "github.com/klauspost/cpuid/v2"

// accelerated lists every extension that a tier's assembly may use. The avx512 tier also calls
// avx2 kernels.
func accelerated() []Tier {
	if !cpuid.CPU.Supports(cpuid.AVX, cpuid.AVX2, cpuid.CLMUL) {
		return nil
	}
	if !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL,
		cpuid.AVX512VBMI, cpuid.VPCLMULQDQ, cpuid.GFNI) {
		return []Tier{AVX2}
	}
	return []Tier{AVX2, AVX512}
}
