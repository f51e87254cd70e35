// Package amplify does privacy amplification. Two parties who share a partly leaked key hash it
// into a shorter pad that is almost uniform, even to an adversary of unlimited power.
//
// Most programs should start with package party, which adds what the command does: it reads a key in
// any form, never spends one twice, insists that the seed is vouched for, and saves the pad safely.
// This package is the mathematics under that, and keeps no state between calls.
//
// State what has leaked, and [NewPlan] works out how long the pad may be. The first party calls
// [Plan.Extract] and sends the public [Seed] to the second, who calls [Plan.Derive]. A [Hasher] is
// the bare hash function, for callers who do their own accounting.
//
// The guarantee needs three things that this package cannot check. The stated entropy is true. The
// seed is independent of the key and of all that the adversary holds. And the seed arrives
// unaltered: pass [Seed.Fingerprint] over a channel that you trust, to [Seed.CheckFingerprint].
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
