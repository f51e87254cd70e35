//go:build !purego

package kernel

import "github.com/klauspost/cpuid/v2"

func accelerated() []Tier {
	if !cpuid.CPU.Supports(cpuid.ASIMD, cpuid.PMULL) {
		return nil
	}
	return []Tier{NEON}
}
