//go:build !(amd64 || arm64) || purego || boringcrypto

package keystream

// IsAvailable is false where AES would use tables, or keep its key out of reach.
var IsAvailable = false
