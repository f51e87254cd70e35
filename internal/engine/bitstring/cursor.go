package bitstring

import (
	"errors"
	"fmt"
)

// ErrMisplaced is matched by the error of a sink that was not given exactly its string, in order.
// The cause is always a fault in the code that feeds the sink.
var ErrMisplaced = errors.New("misplaced output")

// A Cursor checks that a sink gets its pieces in order. Without one, a sink in memory would overwrite
// a piece that is too long, and a file would append it. The zero value is at the start of the string.
type Cursor struct{ bits int }

// Advance moves past a piece of the given number of words. It returns an error if the piece does not
// start at the cursor, or runs past the end of a string of length bits.
func (c *Cursor) Advance(words, offset, length int) error {
	if offset != c.bits {
		return fmt.Errorf("%w: a piece starts at bit %d, after %d bits", ErrMisplaced, offset, c.bits)
	}
	if words > Words(length)-offset/64 {
		return fmt.Errorf("%w: a piece of %d words at bit %d passes the end at %d", ErrMisplaced, words, offset, length)
	}
	c.bits += 64 * words
	return nil
}

// Check returns an error unless the pieces so far make up a string of that length.
func (c *Cursor) Check(length int) error {
	if c.bits < length {
		return fmt.Errorf("%w: it ends after %d of its %d bits", ErrMisplaced, c.bits, length)
	}
	return nil
}
