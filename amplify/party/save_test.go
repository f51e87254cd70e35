package party

import (
	"crypto/rand"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/privamp/privamp/otp"
)

func TestOneOfManyGoroutinesSavesAPad(t *testing.T) {
	for range 10 {
		folder, pad := t.TempDir(), make([]byte, 1000)
		rand.Read(pad)
		var saved atomic.Int32
		var savers sync.WaitGroup
		for i := range 8 {
			savers.Go(func() {
				if _, err := Save(filepath.Join(folder, strconv.Itoa(i)), pad, nil, otp.Config{Role: otp.First}); err == nil {
					saved.Add(1)
				}
			})
		}
		savers.Wait()
		if saved.Load() != 1 {
			t.Fatalf("%d copies were saved", saved.Load())
		}
	}
}
