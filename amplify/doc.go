// Package amplify does privacy amplification. Two parties who share a partly leaked key hash it
// into a shorter pad that is almost uniform, even to an adversary of unlimited power.
//
// State what has leaked, and [NewPlan] works out how long the pad may be. The first party calls
// [Plan.Extract] and sends the public [Seed] to the second, who calls [Plan.Derive]. A [Hasher] is
// the bare hash function, for callers who do their own accounting.
//
// The guarantee needs three things that this package cannot check. The stated entropy is true. The
// seed is independent of the key and of all that the adversary holds. And the seed arrives
// unaltered: compare [Seed.Fingerprint] over a channel that you trust.
//
// # Bit order
//
// Bit 0 of a string is the most significant bit of its first byte. Unused bits of the last byte
// are ignored on input and zero on output.
//
// # Secrets
//
// No branch and no address depends on the key or the pad, other than on the verdict of a check.
// The package clears its own copies of them before a call returns.
//
// # Compatibility
//
// Later versions keep this API, give the same bits for the same input, and open every seed file
// that this version writes.
package amplify
