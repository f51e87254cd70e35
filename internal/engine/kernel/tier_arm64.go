//go:build !purego

package kernel

import (
	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"
)

// accelerated asks two libraries, since cpuid detects nothing on Windows.
func accelerated() []Tier {
	if cpuid.CPU.Supports(cpuid.ASIMD, cpuid.PMULL) || cpu.ARM64.HasASIMD && cpu.ARM64.HasPMULL {
		return []Tier{NEON}
	}
	return nil
}
