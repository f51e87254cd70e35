package estimate

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
)

// Read is [Samples] for a file in any form that package keyfile reads. Unless form gives a width, a sample is a byte,
// or a bit in a file of bits. The order of a sample's bits in a key does not change its value, so form.LSBFirst has
// no effect. If keyBits is not 0, Read assesses only the whole samples in the first so many bits.
//
// It stops reading once it has enough, so the file may be endless.
func Read(ctx context.Context, file io.Reader, form keyfile.Options, keyBits int, o Options) (*Report, error) {
	if keyBits < 0 {
		return nil, diag.Invalid("%s is %d, which is negative", diag.KeyBits, keyBits)
	}
	form.LSBFirst = false
	width := form.SampleBits()
	if width == 0 {
		var err error
		if width, file, err = defaultWidth(file, form); err != nil {
			return nil, err
		}
	}
	wanted := int64(maxSamples+1) * int64(width) // one more shows that the file goes on
	if keyBits > 0 {
		wanted = min(wanted, int64(keyBits))
	}
	key := &collector{ctx: ctx, wantedBits: wanted}
	found, _, err := keyfile.Stream(key, file, form)
	if err != nil && !errors.Is(err, errEnough) {
		return nil, err
	}
	if keyBits > 0 && key.bits < wanted {
		err := diag.Errorf(keyfile.ErrLength, "%d bits are asked for, which is more than the %d bits in it, read as %s",
			keyBits, key.bits, found.Description)
		return nil, diag.Advise(err, "Lower %s, or leave it out.", diag.KeyBits)
	}

	r, err := assess(ctx, key.samples(width), o)
	if err != nil {
		return nil, err
	}
	r.Form = found
	if width < form.SampleWidth && width <= maxAssessedBits { // wider ones have been warned of
		r.warn(diag.WideSamples, "only the low %d of each sample's %d bits were assessed. "+signalAdvice,
			width, form.SampleWidth)
	}
	if doubt := found.Doubt(); doubt != nil {
		r.Warnings = append(r.Warnings, diag.WarnOf(diag.KeyForm, doubt))
	}
	return r, nil
}

// defaultWidth looks at the start of a file, and returns a reader of all of it. A file of bits is the one form
// that reads the same in either order of bits.
func defaultWidth(file io.Reader, o keyfile.Options) (width int, whole io.Reader, err error) {
	var start bytes.Buffer
	reread := func() io.Reader { return io.MultiReader(bytes.NewReader(start.Bytes()), io.TeeReader(file, &start)) }
	var descriptions [2]string
	for i := range descriptions {
		o.LSBFirst = i == 1
		form, _, err := keyfile.Stream(&collector{ctx: context.Background()}, reread(), o)
		if err != nil && !errors.Is(err, errEnough) {
			return 0, nil, err
		}
		descriptions[i] = form.Description
	}
	width = 8
	if descriptions[0] == descriptions[1] {
		width = 1
	}
	return width, io.MultiReader(&start, file), nil
}

var errEnough = errors.New("enough bits")

// A collector keeps the start of a key, and stops the decoder with errEnough once it has that.
type collector struct {
	ctx        context.Context
	wantedBits int64
	bytes      []byte
	bits       int64
}

func (c *collector) Write(b []byte) (int, error) {
	return len(b), c.add(b, 8*int64(len(b)))
}

// WriteBits takes the first n bits of a last byte.
func (c *collector) WriteBits(b byte, n int) error { return c.add([]byte{b}, int64(n)) }

func (c *collector) add(b []byte, bits int64) (err error) {
	c.bytes = append(c.bytes, b...)
	c.bits = min(c.bits+bits, c.wantedBits)
	if c.bits == c.wantedBits {
		err = errEnough
	}
	return cmp.Or(c.ctx.Err(), err)
}

// samples cuts the key into samples, each with its most significant bit first.
func (c *collector) samples(width int) source {
	sample := func(i int) (value uint64) {
		at := i * width
		for left := width; left > 0; {
			n := min(left, 8-at%8)
			value = value<<n | uint64(c.bytes[at/8]<<(at%8)>>(8-n))
			at += n
			left -= n
		}
		return value
	}
	return source{count: int(c.bits / int64(width)), width: width, sample: sample}
}
