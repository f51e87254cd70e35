//go:build (amd64 || arm64) && !purego && !boringcrypto

package keystream

import "golang.org/x/sys/cpu"

// IsAvailable reports whether the CPU does AES. Otherwise it would be slow, and its addresses would depend on the key.
var IsAvailable = cpu.X86.HasAES && cpu.X86.HasSSE41 && cpu.X86.HasSSSE3 || cpu.ARM64.HasAES
