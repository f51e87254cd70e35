package terms

import (
	"context"
	"io"

	"github.com/privamp/privamp/amplify/estimate"
)

// Estimate assesses the samples in a file, as the settings for a key's form and for the work say.
func (t *Terms) Estimate(ctx context.Context, file io.Reader, progress func(done float64)) (*estimate.Report, error) {
	form, keyBits, err := t.Reading()
	if err != nil {
		return nil, err
	}
	o := estimate.Options{Threads: int(t.Threads), MaxBytes: int64(t.MaxMemory), Progress: progress}
	return estimate.Read(ctx, file, form, keyBits, o)
}
