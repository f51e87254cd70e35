package plausible

import (
	"encoding/binary"
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// Overlap reports whether a seed and a key are overlapping parts of one random string: then the start of
// one of them lies in the other. Unless they are, its time depends only on their lengths.
//
// Reading a key may have changed the order of its bits. Each such order takes another search, and
// those cover only the first reorderedBytes of the seed and of the key.
func Overlap(seed, key *io.SectionReader, reorderedBytes int64) (bool, error) {
	if found, err := eitherStartsIn(seed, key); found || err != nil {
		return found, err
	}
	seed = io.NewSectionReader(seed, 0, min(seed.Size(), reorderedBytes))
	keyBytes := min(key.Size(), reorderedBytes)
	for _, flip := range orders {
		undone := io.NewSectionReader(reordered{key, flip}, 0, keyBytes)
		if found, err := eitherStartsIn(seed, undone); found || err != nil {
			return found, err
		}
	}
	return false, nil
}

// ReorderedBytes is how much is usually searched in other orders.
const ReorderedBytes = 1 << 20

// CheckApart is [Overlap] as an error.
func CheckApart(seed, key *io.SectionReader, reorderedBytes int64) error {
	overlap, err := Overlap(seed, key, reorderedBytes)
	if overlap {
		return diag.Advise(diag.Invalid("the source of the seed holds bytes of the key"),
			"The seed is public, and must be independent of the key. Give fresh random bytes.")
	}
	return err
}

// An order moves bit i of a string to i XOR flip, and so undoes itself. The flip 7 reverses the bits of each
// byte, and 8, 24 and 56 reverse the bytes of each sample of 16, 32 and 64 bits.
var orders = []int{7, 8, 8 ^ 7, 24, 24 ^ 7, 56, 56 ^ 7}

// reordered reads whole words in another order. Offsets must be multiples of 8.
type reordered struct {
	r    io.ReaderAt
	flip int
}

// lowHalves[k] has the bits of a word whose places have bit k clear.
var lowHalves = [6]uint64{
	0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
	0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff,
}

func (r reordered) ReadAt(b []byte, offset int64) (int, error) {
	n, err := r.r.ReadAt(b, offset)
	for k, low := range lowHalves {
		distance := 1 << k
		if r.flip&distance == 0 {
			continue
		}
		for at := 0; at+8 <= n; at += 8 {
			word := binary.LittleEndian.Uint64(b[at:])
			word = (word&low)<<distance | (word>>distance)&low
			binary.LittleEndian.PutUint64(b[at:], word)
		}
	}
	return n, err
}

func eitherStartsIn(a, b *io.SectionReader) (bool, error) {
	if min(a.Size(), b.Size()) < anchorBytes {
		return false, nil
	}
	if found, err := startsIn(a, b); found || err != nil {
		return found, err
	}
	return startsIn(b, a)
}

func startsIn(part, whole *io.SectionReader) (bool, error) {
	const pieceBytes = 64 << 10
	buffer := make([]byte, anchorBytes+min(whole.Size(), pieceBytes+anchorBytes))
	defer clear(buffer)
	anchor, piece := buffer[:anchorBytes], buffer[anchorBytes:]
	if err := bitstring.ReadFull(part, anchor, 0); err != nil {
		return false, err
	}
	for at := int64(0); at < whole.Size(); at += pieceBytes {
		piece = piece[:min(int64(len(piece)), whole.Size()-at)]
		if err := bitstring.ReadFull(whole, piece, at); err != nil {
			return false, err
		}
		if lastIndex(piece, anchor) >= 0 {
			return true, nil
		}
	}
	return false, nil
}
