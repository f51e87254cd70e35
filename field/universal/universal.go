// Package universal holds universal families of hash functions on words and short strings.
//
// Each type is one member of a family. Its Draw function picks a member uniformly, from the bytes of
// a reader such as [crypto/rand.Reader]; its New function takes the member's parameters, to list a
// family. A guarantee is about that draw, for inputs that do not depend on it. An input outside the
// family's domain is an error, since reducing it would make inputs collide under every member.
//
// Members never change, and Hash does not allocate. The zero value of each type has an empty domain.
// MarshalBinary saves a member, and later versions restore it. These families are for data
// structures and algorithms, and are not constant-time.
package universal

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/privamp/privamp/internal/diag"
)

var (
	// ErrDomain reports an input outside a family's domain.
	ErrDomain = errors.New("universal: the input is outside the family's domain")
	// ErrParameter is matched by errors about parameters, or saved bytes, that name no member.
	ErrParameter = errors.New("universal: bad parameter")
)

func badParameter(format string, a ...any) error {
	return diag.Errorf(ErrParameter, "universal: "+format, a...)
}

// lowBits returns a word with its low n bits set.
func lowBits(n int) uint64 { return 1<<n - 1 }

// draw returns n uniform numbers from 0 to largest, by rejection.
func draw(r io.Reader, largest uint64, n int) ([]uint64, error) {
	const maxRejections = 200 // a uniform source is rejected with probability at most 1/2
	mask := lowBits(bits.Len64(largest))
	numbers := make([]uint64, 0, n)
	word := make([]byte, 8)
	for rejected := 0; len(numbers) < n; {
		if _, err := io.ReadFull(r, word); err != nil {
			return nil, fmt.Errorf("universal: reading random bytes: %w", err)
		}
		x := binary.LittleEndian.Uint64(word) & mask
		if x <= largest {
			numbers = append(numbers, x)
			rejected = 0
			continue
		}
		rejected++
		if rejected == maxRejections {
			return nil, errors.New("universal: the reader's bytes are not uniform")
		}
	}
	return numbers, nil
}
