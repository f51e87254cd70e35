package keyfile

func readRaw(in *window) reading {
	r := newReading(Raw, "raw bytes", decodeRaw(in))
	r.verbatim = true
	return r
}

// decodeRaw returns the decoder that copies its input.
func decodeRaw(in *window) decoder {
	return func(out *bitWriter) error {
		for b := in.rest(); len(b) > 0 && out.err == nil; b = in.rest() {
			out.write(b)
			in.skip(len(b))
		}
		return nil
	}
}
