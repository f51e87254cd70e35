package syndrome

import (
	"bytes"
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/system/work"
)

// documentedOrder follows docs/reference/formats.md. Its result gives the group's bit for bit 32·column + i of each
// frame.
func documentedOrder(columns, frames int, random *ldpc.Random) [][]int {
	order, turn := make([]int, columns), make([]int, columns)
	for i := range order {
		order[i] = i
	}
	for i := range order {
		other := random.Below(i + 1)
		order[i], order[other] = order[other], order[i]
		turn[i] = random.Below(65536)
	}
	sources := make([][]int, frames)
	for f := range sources {
		sources[f] = make([]int, 32*columns)
	}
	for lane := range 32 {
		shift := random.Below(columns)
		for i, column := range order {
			j := (i + shift) % columns
			for f := range sources {
				sources[f][32*column+(lane+turn[i]/2048)%32] = (lane*columns+j)*frames + (f+turn[i]+turn[j])%frames
			}
		}
	}
	return sources
}

// pack returns the columns of a frame with these sources, given each bit of the group.
func pack(sources []int, isSet func(bit int) bool) []uint32 {
	columns := make([]uint32, len(sources)/32)
	for i, source := range sources {
		if isSet(source) {
			columns[i/32] |= 1 << (i % 32)
		}
	}
	return columns
}

func bitOf(b []byte, i int) bool { return b[i/8]&(0x80>>(i%8)) != 0 }

func randomBytes(rng *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(rng.Uint32())
	}
	return b
}

func weight(b []byte) (n int) {
	for _, c := range b {
		n += bits.OnesCount8(c)
	}
	return n
}

// eachOrder runs a test on a small group of each number of frames.
func eachOrder(test func(frames []frame, sources [][]int, group []byte)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for count := 1; count <= groupFrames; count++ {
		columns, random := 8+2*rng.IntN(30<<(count%3*3)), ldpc.Random(rng.Uint64())
		same := random
		o := newOrder(columns, &random)
		var frames []frame
		for i := range count {
			frames = append(frames, frame{o.deal(count), i})
		}
		test(frames, documentedOrder(columns, count, &same), randomBytes(rng, 4*columns*count))
	}
}

func gathered(tier kernel.Tier, d *deal, group []byte) [][]uint32 {
	columns := make([]uint32, len(group)/4)
	d.gather(new(work.New(context.Background(), nil)), tier, columns, group)
	return slices.Collect(slices.Chunk(columns, len(d.columns)))
}

func TestGatherFollowsTheFormat(t *testing.T) {
	eachOrder(func(frames []frame, sources [][]int, group []byte) {
		for _, tier := range kernel.Available() {
			for i, got := range gathered(tier, frames[0].deal, group) {
				if !slices.Equal(got, pack(sources[i], func(bit int) bool { return bitOf(group, bit) })) {
					t.Errorf("in %v, frame %d of %d has other bits", tier, i, len(frames))
				}
			}
		}
	})
}

// The count shows that no bit is in two frames.
func TestScatterUndoesGather(t *testing.T) {
	eachOrder(func(frames []frame, _ [][]int, group []byte) {
		got, count := make([]byte, len(group)), 0
		for i, columns := range gathered(kernel.Default(), frames[0].deal, group) {
			count += frames[i].scatter(got, columns)
		}
		if !bytes.Equal(got, group) || count != weight(group) {
			t.Errorf("%d frames give back another group, or count %d of its %d ones", len(frames), count, weight(group))
		}
	})
}

func TestPaddingIsTheBitsPastTheKey(t *testing.T) {
	eachOrder(func(frames []frame, sources [][]int, group []byte) {
		all, lane := 8*len(group), len(group)/4
		for _, keyBits := range []int{all, all - 1, all - 63, all - lane + 1, all - lane, all - lane - 1, all / 2} {
			for i, f := range frames {
				got := slices.Repeat([]uint32{0xdeadbeef}, len(f.columns))
				f.padding(got, keyBits)
				if !slices.Equal(got, pack(sources[i], func(bit int) bool { return bit >= keyBits })) {
					t.Errorf("frame %d of %d has other padding for %d of %d bits", i, len(frames), keyBits, all)
				}
			}
		}
	})
}
