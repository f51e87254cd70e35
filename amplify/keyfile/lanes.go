package keyfile

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/privamp/privamp/internal/sniff"
)

// The low halves of each 16, 32 and 64 bits of a word.
const (
	low8  = 0x00ff00ff00ff00ff
	low16 = 0x0000ffff0000ffff
	low32 = 0x00000000ffffffff
)

// putLanes is the fast path for integers of 8 or 16 bits, which it takes a word at a time. It returns how many bytes it
// has taken, and stops before a word that has a number out of range.
//
// Each number has a lane of the word. The offset is added in all lanes at once, and three steps then close the gaps
// between the bits that are kept:
//
//	.a.b.c.d.e.f.g.h → ..ab..cd..ef..gh → ....abcd....efgh → ........abcdefgh
//
// For the low bit first, the lanes are loaded in the opposite order, and the result is reversed.
func (s *sampling) putLanes(out *bitWriter, t sniff.NumberType, numbers []byte) (done int) {
	laneBits := 8 * t.Width
	if t.Float || t.Width > 2 || s.width > laneBits || s.isMeasured() {
		return 0
	}
	isVerbatim := t == sniff.ByteType && s.keep == 8 && !s.signed && !s.lsbFirst
	if isVerbatim && out.total%8 == 0 {
		out.write(numbers)
		return len(numbers)
	}

	ones := uint64(math.MaxUint64) / (1<<laneBits - 1)
	tops := ones << (laneBits - 1)
	offsets := ones * s.offset()
	outside := ^(ones * (1<<s.width - 1))
	kept := ones * (1<<s.keep - 1)
	var wrongSigns uint64 // a top bit means one thing to the type, and another to the sampling
	if t.Signed != s.signed {
		wrongSigns = tops
	}
	swapsBytes := t.Width == 2 && t.BigEndian == s.lsbFirst

	pairBits := uint(2 * s.keep / t.Width) // kept of each 16
	var gap8 uint
	if t.Width == 1 {
		gap8 = 8 - pairBits/2
	}
	gap16, gap32, wordBits := 16-pairBits, 32-2*pairBits, 4*pairBits

	for ; done+8 <= len(numbers); done += 8 {
		word := binary.LittleEndian.Uint64(numbers[done:])
		if !s.lsbFirst {
			word = bits.ReverseBytes64(word)
		}
		if swapsBytes {
			word = word&low8<<8 | word>>8&low8
		}
		levels := (word&^tops + offsets) ^ word&tops // so that no carry leaves its lane
		if levels&outside|word&wrongSigns != 0 {
			break
		}
		key := levels & kept
		key = key&low8 | key&^low8>>(gap8&63)
		key = key&low16 | key&^low16>>(gap16&63)
		key = key&low32 | key&^low32>>(gap32&63)
		if s.lsbFirst {
			key = bits.Reverse64(key) >> (64 - wordBits)
		}
		out.putWide(key, wordBits)
	}
	return done
}
