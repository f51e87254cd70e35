package store_test

import (
	"encoding/base64"
	"testing"

	"github.com/privamp/privamp/internal/heapdump"
	"github.com/privamp/privamp/otp/store"
)

// findBlock returns the offset of a 16-byte block of secret that is anywhere in the heap, or -1.
func findBlock(heap, secret []byte) int {
	offsets := map[[16]byte]int{}
	for at := 0; at+16 <= len(secret); at += 16 {
		offsets[[16]byte(secret[at:])] = at
	}
	for ; len(heap) >= 16; heap = heap[1:] {
		if at, isThere := offsets[[16]byte(heap)]; isThere {
			return at
		}
	}
	return -1
}

// It covers making stores, requests that are met or refused halfway, and shrinking a segment at each end.
func TestNoKeyStaysOnTheHeap(t *testing.T) {
	if heapdump.RanInChild(t) {
		return
	}
	// No other test has these seeds. The test's own copy is cleared, and made again after the dump.
	const padSeed, garbageSeed, padBytes = 201, 202, 4096 + 1<<20
	heap := heapdump.After(t, func() {
		pad := random(padSeed, padBytes+1024) // the generator keeps its last bytes
		alice, bob := newStores(t, pad[:padBytes], store.WithReplyShare(0))
		clear(pad)
		for _, bits := range []int{256, store.MaxKeyBits} {
			taken := must(alice.Take(ctx, bits, 13))
			if _, err := bob.Claim(ctx, taken[0].ID, "no id"); err == nil {
				t.Error("the claim was not refused")
			}
			claimed := must(bob.Claim(ctx, idsOf(taken)...))
			clear(store.Container(claimed))
			for _, key := range append(taken, claimed...) {
				clear(key.Bytes)
			}
		}
		store.Container([]store.Key{{Bytes: random(garbageSeed, 300)}})
	})
	inBase64 := func(data []byte) []byte { return base64.StdEncoding.AppendEncode(nil, data) }
	if findBlock(heap, inBase64(random(garbageSeed, 300))) < 0 {
		t.Fatal("the dump does not show garbage")
	}
	pad := random(padSeed, padBytes)
	if at := findBlock(heap, pad); at >= 0 {
		t.Errorf("the heap holds the pad's bytes from %d", at)
	}
	if findBlock(heap, inBase64(pad[4096:][:32])) >= 0 {
		t.Error("the heap holds a key in base64")
	}
}
