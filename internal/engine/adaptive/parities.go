package adaptive

import (
	"context"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/engine/syndrome"
	"github.com/privamp/privamp/internal/system/work"
)

// parities answers requests for one key. Both ends have one, and only public numbers give its time and addresses.
type parities struct {
	Config
	*syndrome.Layout
	random  ldpc.Random
	columns []uint32 // of each frame in turn
	answers int      // so far
	rows    []int    // that each frame has had
	ladder  *ldpc.Ladder
	bch     *bch.Code
	latest  *ldpc.Code // of the ladder, kept since it is often wanted again
}

func newParities(c Config, key []byte) *parities {
	p := &parities{Config: c, random: ldpc.Random(c.Seed)}
	p.Layout = syndrome.NewLayout(c.KeyBits, &p.random)
	p.columns = p.Gather(p.newJob(context.Background()), c.Tier, key)
	p.rows = make([]int, p.Frames)
	return p
}

// maxThreads bounds the memory of the decoders, which take up to 45 MiB each.
const maxThreads = 8

func (p *parities) newJob(ctx context.Context) *work.Job {
	job := work.New(ctx, nil)
	job.Start(max(1, min(p.Threads, p.Frames, maxThreads)), 1)
	return &job
}

func (p *parities) columnsOf(frame int) []uint32 { return p.columns[frame*p.Columns:][:p.Columns] }

// code returns a frame's codes when it has so many rows.
func (p *parities) code(rows int) *syndrome.FrameCode {
	if p.latest == nil || p.latest.Rows != rows {
		p.latest = p.ladder.Code(rows)
	}
	return &syndrome.FrameCode{Tier: p.Tier, Words: rows, LDPC: p.latest, BCH: p.bch}
}

// answer returns the parities that a valid request asks for. After an error, no further request is valid.
func (p *parities) answer(job *work.Job, q request) ([]byte, error) {
	answer := make([]byte, p.answerBytes(q))
	switch {
	case q.probe != nil:
		p.putProbe(answer, q.probe)
	case q.base > 0:
		p.putBase(job, answer, q.base, q.mends)
	default:
		p.putMore(job, answer, q.more)
	}
	p.answers++
	if err := job.Err(); err != nil {
		p.answers = maxAnswers
		clear(answer)
		return nil, err
	}
	return answer, nil
}

func probeDegree(i int) int { return 2 << i }

func (p *parities) putProbe(dst, counts []byte) {
	for i, count := range counts {
		for range count {
			var word uint32
			for range probeDegree(i) {
				bit := p.random.Below(ldpc.Lanes * len(p.columns))
				word ^= bits.RotateLeft32(p.columns[bit/ldpc.Lanes], -(bit % ldpc.Lanes))
			}
			binary.LittleEndian.PutUint32(dst, word)
			dst = dst[4:]
		}
	}
}

func (p *parities) putBase(job *work.Job, dst []byte, rows, mends int) {
	p.ladder = ldpc.NewLadder(ldpc.New(p.Columns, rows, &p.random), &p.random)
	p.bch = bch.New(p.Tier, ldpc.Lanes*p.Columns, mends)
	code, frameBytes := p.code(rows), len(dst)/p.Frames
	job.Each(p.Frames, 0, func(_, frame int) error {
		s := code.SyndromeOf(p.columnsOf(frame))
		defer s.Clear()
		s.Put(dst[frame*frameBytes:][:frameBytes])
		p.rows[frame] = rows
		return nil
	})
}

// putMore uses the code with the most rows for every frame, since its folded words start with those of the others.
func (p *parities) putMore(job *work.Job, dst []byte, more []int) {
	for frame, rows := range more {
		p.rows[frame] += rows
	}
	code := p.code(slices.Max(p.rows)).LDPC
	job.Each(p.Frames, 0, func(_, frame int) error {
		if more[frame] == 0 {
			return nil
		}
		words := make([]uint32, code.Rows)
		defer clear(words)
		code.AddSyndrome(words, p.columnsOf(frame))
		p.ladder.Fold(words)
		wanted := syndrome.FrameSyndrome{Rows: words[p.rows[frame]-more[frame] : p.rows[frame]]}
		wanted.Put(dst[4*sum(more[:frame]):][:4*more[frame]])
		return nil
	})
}

func (p *parities) clear() {
	clear(p.columns)
	p.answers = maxAnswers
}
