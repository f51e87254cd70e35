package syndrome

import (
	"errors"
	"io"
	"sync"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// ErrTooMany reports errors that the syndrome is not enough to find.
var ErrTooMany = errors.New("too many errors")

// A group is the part of the key that is in memory.
type group struct {
	*deal
	keyBits   int
	bytes     []byte   // which held the key, and are free for other use
	columns   []uint32 // of each frame in turn
	syndromes []byte   // likewise
}

// eachGroup reads each group in turn, and calls f for it.
func (c *Code) eachGroup(job *work.Job, key io.ReaderAt, f func(group) error) error {
	most := (c.frames() + c.groups() - 1) / c.groups()
	keyBytes, syndromeBytes := c.frameBits()/8, c.frameBytes()
	bytes, syndromes := make([]byte, most*keyBytes), make([]byte, most*syndromeBytes)
	columns := make([]uint32, most*c.columns())
	defer clear(bytes)
	defer clear(columns)
	for i := 0; i < c.groups() && job.Err() == nil; i++ {
		first, frames := c.group(i)
		g := group{
			deal: c.order.deal(frames), keyBits: min(frames*c.frameBits(), c.KeyBits-first*c.frameBits()),
			bytes: bytes[:frames*keyBytes], columns: columns[:frames*c.columns()],
			syndromes: syndromes[:frames*syndromeBytes],
		}
		if err := bitstring.ReadFull(key, g.bytes[:bitstring.Bytes(g.keyBits)], int64(first*keyBytes)); err != nil {
			return err
		}
		bitstring.Truncate(g.bytes, g.keyBits)
		g.gather(job, c.Tier, g.columns, g.bytes)
		job.Record(0, f(g))
	}
	return job.Err()
}

// parts returns the columns and the syndrome of one frame.
func (g group) parts(i int) (columns []uint32, syndrome []byte) {
	words, size := len(g.columns)/g.frames, len(g.syndromes)/g.frames
	return g.columns[i*words:][:words], g.syndromes[i*size:][:size]
}

// Write writes a key's syndrome to dst. Its time and addresses do not depend on the key.
func (c *Code) Write(job *work.Job, dst io.Writer, key io.ReaderAt, threads int) error {
	job.Start(min(threads, groupFrames, c.frames()), float64(c.frames()))
	return c.eachGroup(job, key, func(g group) error {
		job.Each(g.frames, float64(g.frames), func(_, i int) error {
			columns, syndrome := g.parts(i)
			c.SyndromeOf(columns).Put(syndrome)
			return nil
		})
		if err := job.Err(); err != nil {
			return err
		}
		_, err := dst.Write(g.syndromes)
		return err
	})
}

// Decoders returns how many threads, up to so many, can decode within a limit on memory, which is 0 for what
// the system allows. If none can, it returns the bytes that one needs.
func (s Shape) Decoders(threads int, maxBytes int64) (decoders int, neededBytes int64) {
	shared, perDecoder := s.Bytes()
	threads = min(threads, groupFrames, s.frames())
	allowed := memory.Allowed(shared+int64(threads)*perDecoder, maxBytes)
	return int(max(0, min(int64(threads), (allowed-shared)/perDecoder))), shared + perDecoder
}

// FindErrors writes to dst the string that turns key into the one with this syndrome, and returns its weight. It
// gives [ErrTooMany] if it finds none. It may find a wrong one for a key with too many errors, so confirm the key.
func (c *Code) FindErrors(job *work.Job, dst io.Writer, key io.ReaderAt, syndrome io.Reader, threads int) (int, error) {
	decoders := c.newDecoders(threads)
	defer clearDecoders(decoders)
	job.Start(threads, float64(c.frames()))
	var (
		lock   sync.Mutex // over the group's bytes and weight, since frames share bytes
		weight int
	)
	err := c.eachGroup(job, key, func(g group) error {
		if _, err := io.ReadFull(syndrome, g.syndromes); err != nil {
			return err
		}
		found := g.bytes
		clear(found)
		job.Each(g.frames, float64(g.frames), func(thread, i int) error {
			errors, ok := c.find(decoders[thread], g, i)
			if !ok {
				return ErrTooMany
			}
			lock.Lock()
			defer lock.Unlock()
			weight += frame{g.deal, i}.scatter(found, errors)
			return nil
		})
		if err := job.Err(); err != nil {
			return err
		}
		bitstring.Truncate(found, g.keyBits)
		_, err := dst.Write(found[:bitstring.Bytes(g.keyBits)])
		return err
	})
	return weight, err
}

// find replaces a frame's columns by their errors, and reports whether it could.
func (c *Code) find(d *ldpc.Decoder, g group, i int) (errors []uint32, ok bool) {
	columns, theirs := g.parts(i)
	difference := c.SyndromeOf(columns)
	defer difference.Clear()
	difference.Add(theirs)
	for _, excess := range excesses {
		frame{g.deal, i}.padding(columns, g.keyBits)
		if ok = c.decode(d, columns, difference, excess*c.rate()); ok || d == nil {
			break
		}
	}
	return columns, ok
}

// newDecoders returns one for each thread. They are nil if there is no LDPC code.
func (c *Code) newDecoders(threads int) []*ldpc.Decoder {
	decoders := make([]*ldpc.Decoder, threads)
	if c.LDPC == nil {
		return decoders
	}
	schedule := c.LDPC.Schedule()
	for i := range decoders {
		decoders[i] = schedule.NewDecoder(c.Tier)
	}
	return decoders
}

func clearDecoders(decoders []*ldpc.Decoder) {
	for _, d := range decoders {
		if d != nil {
			d.Clear()
		}
	}
}
