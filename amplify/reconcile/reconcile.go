// Package reconcile corrects the differences between two keys with one public message, the syndrome. It is for
// pipelines that do their own accounting: [amplify.ErrorRate] does all of this, and the two duties below, for a pad.
//
//   - Count [Code.SyndromeBits] as leaked.
//   - Confirm the corrected key, as with [amplify.Confirmation]. With too many errors, [Code.Correct] nearly always
//     says so, but it may return another key with the same syndrome.
//
// No branch and no address depends on a key. Those of Correct depend on where the two keys differ.
package reconcile

import (
	"bytes"
	"context"
	"crypto/subtle"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// A Code is public. The first party makes it with [New], and the second needs the same fields. They determine
// the code for good, whatever a later version of New would choose. They are those of a seed file.
type Code struct {
	KeyBits int
	amplify.Correction
}

// New returns a code that fails for at most 1 key in 1000, if each bit differs independently at a rate from
// 0.0001 to 0.11. The key has at least 256 bits. seed picks one of many equally good codes.
func New(keyBits int, errorRate float64, seed uint64) (Code, error) {
	c, err := amplify.NewCorrection(keyBits, errorRate)
	if err != nil {
		return Code{}, err
	}
	c.Seed = seed
	return Code{keyBits, c}, nil
}

// SyndromeBits returns the length of the syndrome, which is whole bytes, or 0 if the fields make no code.
func (c Code) SyndromeBits() int { return c.Bits(c.KeyBits) }

// Syndrome is the first party's step. The key has ⌈bits/8⌉ bytes. It heeds the options for the kernel, threads,
// memory and progress, as does [Code.Correct].
func (c Code) Syndrome(ctx context.Context, key []byte, opts ...amplify.Option) ([]byte, error) {
	if err := checkLength("key", key, c.KeyBits); err != nil {
		return nil, err
	}
	var syndrome bytes.Buffer
	if err := c.WriteSyndrome(ctx, &syndrome, bytes.NewReader(key), c.KeyBits, opts...); err != nil {
		return nil, err
	}
	return syndrome.Bytes(), nil
}

// Correct is the second party's step. It returns a corrected copy of its key, and the number of bits that it
// changed. If there are too many, the error is [amplify.ErrTooManyErrors].
func (c Code) Correct(
	ctx context.Context, key, syndrome []byte, opts ...amplify.Option,
) (corrected []byte, changedBits int, err error) {
	if err := checkLength("key", key, c.KeyBits); err != nil {
		return nil, 0, err
	}
	if bits := c.SyndromeBits(); bits > 0 && len(syndrome) != bits/8 {
		return nil, 0, checkLength("syndrome", syndrome, bits)
	}
	differences := bytes.NewBuffer(make([]byte, 0, len(key))) // never moves, so it leaves no copies
	own, theirs := bytes.NewReader(key), bytes.NewReader(syndrome)
	changedBits, err = c.FindErrors(ctx, differences, own, c.KeyBits, theirs, opts...)
	corrected = differences.Bytes()
	if err != nil {
		clear(corrected)
		return nil, 0, err
	}
	subtle.XORBytes(corrected, corrected, key)
	bitstring.Truncate(corrected, c.KeyBits)
	return corrected, changedBits, nil
}

func checkLength(what string, b []byte, bits int) error {
	if want := bitstring.Bytes(bits); len(b) != want {
		return diag.Errorf(amplify.ErrInvalid,
			"the %s has %d bytes, but its %d bits take %d", what, len(b), bits, want)
	}
	return nil
}
