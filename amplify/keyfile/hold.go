package keyfile

import (
	"cmp"
	"errors"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
	"github.com/privamp/privamp/internal/system/memory"
)

// hold decodes a key into memory.
func hold(in *scan.Window, r reading, o Options) (*Key, error) {
	// Hashing needs some memory too, unless it is to be very slow.
	const longestKey = amplify.MaxKeyBits / 8
	room := memory.Allowed(2*longestKey, 0) / 2
	o.MaxBytes = min(room, cmp.Or(o.MaxBytes, room))

	if o.WantBits > 8*o.MaxBytes { // so a pipe need not be read to find that out
		err := diag.Errorf(ErrTooLong, "%d bits of it are needed, and there is room in memory for only %s",
			o.WantBits, memory.Format(o.MaxBytes))
		return nil, diag.Advise(err, "Use fewer bits, or allow more memory. A file of raw bytes needs none.")
	}

	key := new(Key)
	limited := &limitedWriter{held: &key.held, maxBytes: o.MaxBytes, wantBits: o.WantBits}
	out := newBitWriter(limited, o.LSBFirst && !r.ownOrder)
	defer out.clear()
	if o.WantBits > 0 {
		in.BeforeRead = out.flush // so that a slow pipe is not awaited once it has given enough
	}
	decodeErr := r.decode(out)
	if out.err == errEnough { // the decoder may have been stopped within a row
		decodeErr = nil
	}
	finishErr := out.finish()
	if err := cmp.Or(decodeErr, finishErr); err != nil && err != errEnough {
		key.Close()
		return nil, err
	}
	key.Form = r.formAfter(out, o)
	key.Bits = min(out.total, 8*key.held.Size())
	if o.detecting() && (r.Format == Hex || r.Format == Base64) {
		if err := checkEncoded(key); err != nil {
			key.Close()
			return nil, err
		}
	}
	return key, nil
}

// checkEncoded refuses hex or base64 whose bytes are another program's file.
func checkEncoded(key *Key) error {
	sample := make([]byte, min(sniff.SampleBytes, key.Bits/8))
	defer clear(sample)
	key.ReadAt(sample, 0) // which is in memory
	what := sniff.Container(sample, key.Bits/8 <= sniff.SampleBytes)
	if sniff.IsNumPy(sample) {
		what = "a NumPy file; decode it first"
	}
	if what != "" {
		return refuse("it is %s of %s", key.Format, what)
	}
	return nil
}

var errEnough = errors.New("enough bits")

// A limitedWriter stops a decoder with errEnough once it has wantBits, unless that is 0, and with
// [ErrTooLong] before it exceeds maxBytes.
type limitedWriter struct {
	held     *memory.Buffer
	maxBytes int64
	wantBits int64
}

func (l *limitedWriter) Write(b []byte) (int, error) {
	if l.held.Size()+int64(len(b)) > l.maxBytes {
		return 0, diag.Errorf(ErrTooLong,
			"it has to be held in memory, and is longer than the %s that there is room for", memory.Format(l.maxBytes))
	}
	l.held.Write(b)
	if l.wantBits > 0 && 8*l.held.Size() >= l.wantBits {
		return len(b), errEnough
	}
	return len(b), nil
}
