package memory

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

func TestWords(t *testing.T) {
	for n, align := range map[int]uintptr{1: cacheLine, 1001: cacheLine, hugePage: hugePage} {
		if x := Words(n); len(x) != n || uintptr(unsafe.Pointer(&x[0]))%align != 0 {
			t.Errorf("Words(%d) has %d words at %p", n, len(x), x)
		}
	}
}

func TestOverlap(t *testing.T) {
	b := make([]byte, 10)
	if Overlap(b[:5], b[5:]) || Overlap(b, b[3:3]) || !Overlap(b[:6], b[5:]) || !Overlap(b[9:], b) {
		t.Error("wrong answer")
	}
}

func TestFormat(t *testing.T) {
	for bytes, want := range map[int64]string{
		5:          "5B",
		1 << 20:    "1MiB",
		1<<20 + 1:  "1025KiB",
		10<<20 + 1: "11MiB",
		3 << 29:    "1536MiB",
	} {
		if got := Format(bytes); got != want {
			t.Errorf("Format(%d) = %s, want %s", bytes, got, want)
		}
	}
}

func TestBuffer(t *testing.T) {
	want := make([]byte, 2*chunkBytes+5)
	rand.NewChaCha8([32]byte{}).Read(want)
	var b Buffer
	for piece := range slices.Chunk(want, 3<<20-1) {
		b.Write(piece)
	}
	got := make([]byte, len(want))
	if n, err := b.ReadAt(got, 7); n != len(want)-7 || err != io.EOF || !bytes.Equal(got[:n], want[7:]) {
		t.Errorf("read %d bytes, %v", n, err)
	}
	last := b.chunk(2)
	b.Close()
	if slices.Max(last) != 0 || b.Size() != 0 {
		t.Error("Close left bytes behind")
	}
}
