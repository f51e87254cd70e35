package family

import (
	"errors"
	"testing"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// stopsEarly is a faulty function, which writes one word only.
type stopsEarly struct {
	function
	h *Hasher
}

func (s stopsEarly) hash(job *work.Job) { job.Record(0, s.h.out.Write([]uint64{1}, 0)) }

func TestOutputMustBeWhole(t *testing.T) {
	h, err := Dodis.NewHasher(Size{KeyBits: 101, OutBits: 100}, Config{Tier: kernel.Default(), Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	h.function = stopsEarly{h.function, h}
	out := make([]byte, 13)
	if err := h.Hash(t.Context(), out, make([]byte, 13)); !errors.Is(err, diag.ErrSelfCheck) || out[0] != 0 {
		t.Errorf("got %v and %x", err, out)
	}
}
