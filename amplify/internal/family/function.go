package family

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/work"
)

// A shape is all that a family needs to lay out its work. The strings stay at the same addresses
// for good, and their contents change from call to call.
type shape struct {
	Config
	size      Size
	key, seed *bitstring.Packed
	out       *bitstring.Packer
	heldBytes int64 // memory that is taken already
}

// holdSeed counts the Hasher's copy of the seed, for a function that reads it during each hash.
func (s *shape) holdSeed() {
	if !s.Once {
		s.heldBytes += int64(bitstring.Bytes(s.seed.Len))
	}
}

// allow returns an error unless there is so much more memory.
func (s shape) allow(bytes int64) error { return s.Allow(bytes + s.heldBytes) }

// A function is a family's way of hashing at one shape. It reports errors through the job.
type function interface {
	// keepsSeed reports whether hash can do without the seed that reseed saw.
	keepsSeed() bool
	reseed(job *work.Job)
	// hash leaves nothing behind that depends on the key.
	hash(job *work.Job)
}

// A shortcutter is a function that may be able to hash from bytes to bytes, without a job.
type shortcutter interface {
	// shortcut returns nil if it cannot at this shape. Either slice may be longer than its string. In
	// dst, the output may be followed by stray bits of key, which the caller must drop.
	shortcut() func(dst, key []byte)
}
