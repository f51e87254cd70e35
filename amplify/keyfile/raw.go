package keyfile

import (
	"github.com/privamp/privamp/amplify/internal/scan"
)

func readRaw(in *scan.Window) reading {
	r := newReading(Raw, "raw bytes", decodeRaw(in))
	r.verbatim = true
	return r
}

// decodeRaw returns the decoder that copies its input.
func decodeRaw(in *scan.Window) decoder {
	return func(out *bitWriter) error {
		for b := in.Rest(); len(b) > 0 && out.err == nil; b = in.Rest() {
			out.write(b)
			in.Skip(len(b))
		}
		return nil
	}
}
