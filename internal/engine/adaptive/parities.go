package adaptive

import (
	"context"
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

// code returns that of a frame with so many rows.
func (p *parities) code(rows int) *ldpc.Code {
	if p.latest == nil || p.latest.Rows != rows {
		p.latest = p.ladder.Code(rows)
	}
	return p.latest
}

// grow makes the codes and rows that a valid request asks for.
func (p *parities) grow(q request) {
	switch p.answers {
	case 0:
		p.ladder = &ldpc.Ladder{Base: ldpc.NewRandom(p.Columns, q.probe, &p.random)}
	case 1:
		code := ldpc.Build(p.Columns, q.more[0], false, &p.random)
		p.ladder = ldpc.NewLadder(ldpc.Stack(p.ladder.Base, code), &p.random)
		p.bch = bch.New(p.Tier, ldpc.Lanes*p.Columns, q.mends)
	}
	for frame, more := range q.more {
		p.rows[frame] += more
	}
	p.answers++
}

// answer returns the parities that a valid request asks for. After an error, no further request is valid.
func (p *parities) answer(job *work.Job, q request) ([]byte, error) {
	p.grow(q)
	// The longest code serves every frame, since its folded words start with those of the shorter ones.
	rows := slices.Max(p.rows)
	code := syndrome.FrameCode{Tier: p.Tier, Words: rows, LDPC: p.code(rows)}
	if q.mends > 0 {
		code.BCH = p.bch
	}
	answer := make([]byte, p.answerBytes(q))
	parts := p.parts(answer, q)
	job.Each(p.Frames, 0, func(_, frame int) error {
		if q.more[frame] > 0 {
			s := code.SyndromeOf(p.columnsOf(frame))
			defer s.Clear()
			p.ladder.Fold(s.Rows)
			added := s.Rows[p.rows[frame]-q.more[frame] : p.rows[frame]]
			syndrome.FrameSyndrome{Rows: added, Remainder: s.Remainder}.Put(parts[frame])
		}
		return nil
	})
	if err := job.Err(); err != nil {
		p.answers = maxAnswers
		clear(answer)
		return nil, err
	}
	return answer, nil
}

func (p *parities) clear() {
	clear(p.columns)
	p.answers = maxAnswers
}
