package selfcheck

import "io"

// windowBytes is what is left of 128 bits that start on a byte, when the window may start inside it.
const windowBytes = 15

// A window is a short run of bits, most significant first.
type window [windowBytes]byte

// set takes the bits of whole after the first skip, which is below 8.
func (w *window) set(whole *[windowBytes + 1]byte, skip int) {
	for i := range w {
		w[i] = whole[i]<<skip | whole[i+1]>>(8-skip)
	}
}

// A bitFile is the first bits of a file, with infinitely many zeros before and after them.
type bitFile struct {
	file io.ReaderAt
	bits int
}

// read fills b with the bytes from offset on, which may be negative.
func (f bitFile) read(b []byte, offset int) error {
	from, to := max(0, -offset), min(len(b), bytesFor(f.bits)-offset)
	if from >= to {
		clear(b)
		return nil
	}
	clear(b[:from])
	n, err := f.file.ReadAt(b[from:to], int64(offset+from))
	if n == to-from {
		keepFirst(b, f.bits-8*offset)
		return nil
	}
	if err == nil || err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}

// readWindow fills w with the bits from a place on.
func (f bitFile) readWindow(w *window, place int) error {
	var whole [windowBytes + 1]byte
	defer clear(whole[:])
	err := f.read(whole[:], place/8)
	w.set(&whole, place%8)
	return err
}

// keepFirst zeroes all but the first bits of b.
func keepFirst(b []byte, bits int) {
	if bits/8 < len(b) {
		b[bits/8] &^= 0xff >> (bits % 8)
		clear(b[bits/8+1:])
	}
}

func bytesFor(bits int) int { return (bits + 7) / 8 }
