package padstate

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
)

// The model is the tag in GF(2^16), where every hash key can be tried. Its blocks have 2 bytes, so one of
// its bytes stands for 8 of a real lane, and a State says where messages go and which offsets are accepted.
const (
	modelKeys  = 1 << 16
	modelScale = BlockBytes / 2
)

// A modelField has the logarithms and powers of x, modulo the primitive x^16 + x^12 + x^3 + x + 1.
type modelField struct {
	log   [modelKeys]int32
	power [2 * modelKeys]uint16
}

func newModelField() *modelField {
	f := new(modelField)
	element := 1
	for i := range modelKeys - 1 {
		f.log[element] = int32(i)
		f.power[i] = uint16(element)
		f.power[i+modelKeys-1] = uint16(element)
		element <<= 1
		if element >= modelKeys {
			element ^= 0x1100b
		}
	}
	return f
}

func (f *modelField) hash(blocks []uint16, key int) uint16 {
	var sum uint16
	for _, block := range blocks {
		sum ^= block
		if sum == 0 || key == 0 {
			sum = 0
			continue
		}
		sum = f.power[f.log[sum]+f.log[key]]
	}
	return sum
}

// modelMessage returns the blocks that are hashed: magic, offset, length, random ciphertext, and length.
func modelMessage(rng *rand.Rand, offset, length int) []uint16 {
	blocks := []uint16{0x6189, uint16(offset), uint16(length)}
	for range (length + 1) / 2 {
		blocks = append(blocks, uint16(rng.Uint32()))
	}
	if length%2 == 1 {
		blocks[len(blocks)-1] &= 0xff
	}
	return append(blocks, uint16(length))
}

// Eve withholds three messages, and is given every byte of the lane but its key and their masks. Each key
// then fits what she has seen with just one lane, so her chance is the share of keys that accept her tag.
func TestForgeryBoundHoldsOnlyForAlignedMasks(t *testing.T) {
	const (
		laneBytes = 16
		longest   = 4 // bytes of any message, which then has 6 blocks
		bound     = 6
	)
	field := newModelField()
	rng := rand.New(rand.NewPCG(1, 2))
	sender := New("", 2, 1000, 333) // a lane that starts at an odd byte
	start := sender.Lane(2).Start

	var known [laneBytes]byte
	for i := range known {
		known[i] = byte(rng.Uint32())
	}
	lanes := slices.Repeat([][laneBytes]byte{known}, modelKeys)
	for _, length := range []int{3, 0, longest} {
		at := sender.Unsent().Start
		sender.Send(Range{at, at + BlockBytes + int64(length*modelScale)})
		offset := int(at-start) / modelScale
		message, tag := modelMessage(rng, offset, length), uint16(rng.Uint32())
		for key := range lanes {
			binary.LittleEndian.PutUint16(lanes[key][offset:], tag^field.hash(message, key))
		}
	}

	var bestAligned, bestUnaligned int
	for offset := range laneBytes - 1 {
		for range 16 {
			forgery := modelMessage(rng, offset, 1+rng.IntN(longest))
			keysForTag := make([]int, modelKeys)
			for key := range lanes {
				mask := binary.LittleEndian.Uint16(lanes[key][offset:])
				keysForTag[field.hash(forgery, key)^mask]++
			}
			if sender.Aligned(2, start+int64(offset*modelScale)) {
				bestAligned = max(bestAligned, slices.Max(keysForTag))
			} else {
				bestUnaligned = max(bestUnaligned, slices.Max(keysForTag))
			}
		}
	}
	t.Logf("the best forgery works for %d keys if aligned, and for %d if not", bestAligned, bestUnaligned)
	if bestAligned > bound {
		t.Errorf("an aligned forgery passes the bound of %d keys", bound)
	}
	if bestUnaligned <= bound {
		t.Errorf("no unaligned forgery passes the bound of %d keys, so the model lacks the attack", bound)
	}
}
