package family

import (
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/trevisan"
	"github.com/privamp/privamp/internal/system/work"
)

func (s Size) trevisan() trevisan.Shape {
	return trevisan.Shape{KeyBits: s.KeyBits, OutBits: s.OutBits, FieldBits: s.FieldBits, Basic: s.BasicDesign}
}

func trevisanSeedBits(s Size) (int, error) {
	if s.FieldBits == 0 {
		return 0, diag.Invalid("trevisan is not a 2-universal family, and needs the length of its field too, " +
			"from 3 to 2048 bits")
	}
	bits, err := s.trevisan().SeedBits()
	if err != nil {
		return 0, diag.Invalid("%v", err)
	}
	return bits, nil
}

type trevisanFunction struct {
	shape
	extractor *trevisan.Extractor
}

func newTrevisan(s shape) (function, error) {
	dimensions := s.size.trevisan()
	if err := dimensions.CheckTime(s.Tier, s.Threads); err != nil {
		return nil, diag.Invalid("%v", err)
	}
	if err := s.allow(dimensions.Bytes(s.Threads)); err != nil {
		return nil, err
	}
	return &trevisanFunction{s, trevisan.New(s.Tier, s.Threads, dimensions)}, nil
}

func (f *trevisanFunction) keepsSeed() bool      { return true }
func (f *trevisanFunction) reseed(job *work.Job) { f.extractor.Prepare(job, f.seed) }
func (f *trevisanFunction) hash(job *work.Job)   { f.extractor.Apply(job, f.out, f.key) }
