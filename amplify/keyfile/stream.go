package keyfile

import (
	"cmp"
	"io"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// Stream writes the key in r to w as it arrives, and returns its form and the number of bits past
// the last whole byte, which it drops. If w has a method WriteBits(b byte, n int) error, it gets those
// instead, as the first n bits of b.
//
// If w is an [amplify.Stream], samples are refused if its seed was cut from their start, in any form.
func Stream(w io.Writer, r io.Reader, o Options) (form Form, droppedBits int, err error) {
	if err := o.check(); err != nil {
		return Form{}, 0, err
	}
	guard := newSeedGuard(w, r, o)
	defer guard.clear()
	in := scan.NewWindow(watch(guard, regularSize(r), o.Progress))
	defer in.Clear()
	if err := o.skipHeader(in); err != nil {
		return Form{}, 0, err
	}
	sample := streamSample(in, o)
	found, err := detect(input{in: in, sample: sample, whole: in.Err != nil}, o)
	if err != nil {
		return Form{}, 0, err
	}
	out := newBitWriter(guard, o.LSBFirst && !found.ownOrder)
	defer out.clear()
	in.BeforeRead = out.flush
	decodeErr := found.decode(out)
	flushErr := out.flush()
	err = cmp.Or(decodeErr, flushErr)
	form = found.formAfter(out, o)
	rest := int(out.total % 8)
	if w, ok := w.(interface{ WriteBits(byte, int) error }); ok && err == nil && rest > 0 {
		return form, 0, w.WriteBits(byte(out.pending<<(8-rest)), rest)
	}
	return form, rest, err
}

// streamSample returns the start of a stream. Input may arrive slowly, so it waits for a full sample
// only if the form is still in question.
func streamSample(in *scan.Window, o Options) []byte {
	in.ShortSample = !o.detecting() && o.Column == ""
	in.Peek(sniff.MinText)
	start := in.Rest()
	if o.SampleWidth == 0 && (o.Format == Raw || o.detecting() && plainlyRaw(start)) {
		return start
	}
	return in.Sample()
}

// plainlyRaw reports whether the first few bytes of a stream rule out text, arrays of bits and NumPy.
func plainlyRaw(start []byte) bool {
	_, isText := sniff.TextEncoding(start)
	_, isBits, err := sniff.BitArray(start)
	return !isText && !isBits && err == nil && !sniff.HasPrefix(start, sniff.NumPyMagic)
}
