package memory

import (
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
	for bytes, want := range map[int64]string{5: "5B", 1 << 20: "1MiB", 1<<20 + 1: "1025KiB", 10<<20 + 1: "11MiB", 3 << 29: "1536MiB"} {
		if got := Format(bytes); got != want {
			t.Errorf("Format(%d) = %s, want %s", bytes, got, want)
		}
	}
}
