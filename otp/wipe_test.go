package otp_test

import (
	"bytes"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/heapdump"
)

// Part of a message may have left, and the pad would open it for whoever takes the disk later.
func TestFailedSendZeroesItsPadAtOnce(t *testing.T) {
	pad := random(1, 400)
	alice, _ := newParties(t, pad, 0)
	text := []byte("the first message")
	r, w := io.Pipe()
	go func() {
		io.CopyN(io.Discard, r, headerBytes+5)
		r.Close()
	}()
	if _, err := alice.Encrypt(ctx, w, pipe(text)); err != io.ErrClosedPipe {
		t.Fatalf("got %v", err)
	}
	clear(pad[16:][:spentBy(len(text))])
	if !bytes.Equal(must(os.ReadFile(alice.path)), pad) {
		t.Error("the zeroed bytes are not the spent ones")
	}
}

// The rest of a stream that is too long is read, to say how long it is.
func TestRefusedPlaintextDoesNotStayOnTheHeap(t *testing.T) {
	if heapdump.RanInChild(t) {
		return
	}
	const textSeed, textBytes = 103, 1000
	alice, _ := newParties(t, random(1, 100), 0)
	text := random(textSeed, textBytes)
	heap := heapdump.After(t, func() {
		defer clear(text)
		if _, err := alice.Encrypt(ctx, io.Discard, pipe(text)); err == nil {
			t.Error("the text was not refused")
		}
	})
	if bytes.Contains(heap, random(textSeed, textBytes)[200:232]) {
		t.Error("the heap holds the text")
	}
}

func TestNoSecretStaysOnTheHeap(t *testing.T) {
	if heapdump.RanInChild(t) {
		return
	}
	// No other test has these seeds. The test's own copies are cleared, and made again after the dump.
	const padSeed, textSeed, textBytes = 101, 102, 1000
	pad, text := random(padSeed, 4*textBytes), random(textSeed, 4*textBytes)
	alice, bob := newParties(t, pad, 0)
	clear(pad)

	const garbage = "garbage that was not cleared"
	heap := heapdump.After(t, func() {
		var message bytes.Buffer
		must(alice.Encrypt(ctx, &message, pipe(text[:textBytes])))
		clear(text)
		must(bob.Decrypt(ctx, io.Discard, &message))
		must(io.ReadAll(pipe(bytes.Repeat([]byte(garbage), 3))))
	})
	if !bytes.Contains(heap, bytes.Repeat([]byte(garbage), 3)) {
		t.Fatal("the dump does not show garbage")
	}

	pad, text = random(padSeed, 32+textBytes), random(textSeed, textBytes)
	secrets := map[string][]byte{"hash key": pad[:16], "mask": pad[16:32], "pad": pad[32:], "text": text}
	for name, secret := range secrets {
		for piece := range slices.Chunk(secret[:len(secret)&^15], 16) {
			if bytes.Contains(heap, piece) {
				t.Errorf("the heap holds the %s", name)
				break
			}
		}
	}
}
