package safefile

import "io"

// A Finishing is an output whose Sync method completes it. Package otp syncs its output just before it
// spends the pad, so the output is whole by then.
type Finishing struct {
	io.Writer
	Finish func() error
}

// Sync calls Finish.
func (f Finishing) Sync() error { return f.Finish() }

// PublishOnSync returns the output that gives the file its name.
func (f *File) PublishOnSync() Finishing {
	return Finishing{Writer: f, Finish: func() error { return Publish(f) }}
}

// Through returns the output that passes through an encoder, which must write to f.
func (f Finishing) Through(encoder io.WriteCloser) Finishing {
	finish := func() error {
		if err := encoder.Close(); err != nil {
			return err
		}
		return f.Finish()
	}
	return Finishing{Writer: encoder, Finish: finish}
}
