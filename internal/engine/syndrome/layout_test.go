package syndrome

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/system/work"
)

// With as many rows as columns, a code's syndrome is its frames.
func TestALayoutHasTheFramesOfACode(t *testing.T) {
	for _, keyBits := range []int{1001, 17<<20 + 3} {
		key := randomBytes(rand.New(rand.NewPCG(1, 2)), bitstring.Bytes(keyBits))
		job, tier := new(work.New(t.Context(), nil)), kernel.Default()
		l := NewLayout(keyBits, new(ldpc.Random(7)))
		columns := l.Gather(job, tier, key)
		got, _ := binary.Append(nil, binary.LittleEndian, columns)
		var want bytes.Buffer
		err := New(tier, Shape{KeyBits: keyBits, Rows: l.Columns}, 7).Write(job, &want, bytes.NewReader(key), 1)
		if err != nil || !bytes.Equal(got, want.Bytes()) {
			t.Errorf("%d bits have other frames: %v", keyBits, err)
		}
		bitstring.Truncate(key, keyBits)
		if !bytes.Equal(l.Scatter(job, columns), key) {
			t.Errorf("%d bits do not come back", keyBits)
		}
	}
}
