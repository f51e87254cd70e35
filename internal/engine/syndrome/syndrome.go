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
	key, syndromes []byte // filled up with zeros; one for each frame
	frames         int
	keyBits        int
}

// eachGroup reads each group in turn, and calls f for it.
func (c *Code) eachGroup(job *work.Job, key io.ReaderAt, f func(group) error) error {
	most := min(groupFrames, c.frames())
	keyBytes, syndromeBytes := c.frameBits()/8, c.frameBytes()
	keys, syndromes := make([]byte, most*keyBytes), make([]byte, most*syndromeBytes)
	defer clear(keys)
	for i := 0; i < c.groups() && job.Err() == nil; i++ {
		first, frames := c.group(i)
		g := group{key: keys[:frames*keyBytes], syndromes: syndromes[:frames*syndromeBytes], frames: frames}
		g.keyBits = min(8*len(g.key), c.KeyBits-first*c.frameBits())
		if err := bitstring.ReadFull(key, g.key[:bitstring.Bytes(g.keyBits)], int64(first*keyBytes)); err != nil {
			return err
		}
		bitstring.Truncate(g.key, g.keyBits)
		job.Record(0, f(g))
	}
	return job.Err()
}

// syndrome returns the part for one frame.
func (g group) syndrome(i int) []byte {
	size := len(g.syndromes) / g.frames
	return g.syndromes[i*size:][:size]
}

// Write writes a key's syndrome to dst. Its time and addresses do not depend on the key.
func (c *Code) Write(job *work.Job, dst io.Writer, key io.ReaderAt, threads int) error {
	threads = min(threads, groupFrames, c.frames())
	job.Start(threads, float64(c.frames()))
	columns := make([]uint32, threads*c.columns())
	defer clear(columns)
	return c.eachGroup(job, key, func(g group) error {
		job.Each(g.frames, float64(g.frames), func(thread, i int) error {
			own := columns[thread*c.columns():][:c.columns()]
			c.order.frame(i, g.frames).gather(own, g.key)
			c.syndromeOf(own).put(g.syndrome(i))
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

// A finder is the memory of one thread that decodes.
type finder struct {
	decoder *ldpc.Decoder // or nil
	columns []uint32
}

// FindErrors writes to dst the string that turns key into the one with this syndrome, and returns its weight. It
// gives [ErrTooMany] if it finds none. It may find a wrong one for a key with too many errors, so confirm the key.
func (c *Code) FindErrors(job *work.Job, dst io.Writer, key io.ReaderAt, syndrome io.Reader, threads int) (int, error) {
	finders := c.newFinders(threads)
	defer clearFinders(finders)
	job.Start(threads, float64(c.frames()))
	found := make([]byte, min(groupFrames, c.frames())*c.frameBits()/8)
	defer clear(found)
	var (
		lock   sync.Mutex // over found and weight, since frames share bytes
		weight int
	)
	err := c.eachGroup(job, key, func(g group) error {
		if _, err := io.ReadFull(syndrome, g.syndromes); err != nil {
			return err
		}
		clear(found)
		job.Each(g.frames, float64(g.frames), func(thread, i int) error {
			f, own := c.order.frame(i, g.frames), finders[thread]
			if !c.find(own, f, g, g.syndrome(i)) {
				return ErrTooMany
			}
			lock.Lock()
			defer lock.Unlock()
			weight += f.scatter(found, own.columns)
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

// find leaves a frame's errors in the finder's columns, and reports whether it could.
func (c *Code) find(own finder, f *frame, g group, theirs []byte) bool {
	f.gather(own.columns, g.key)
	difference := c.syndromeOf(own.columns)
	defer difference.clear()
	difference.add(theirs)
	f.padding(own.columns, g.keyBits)
	return c.decode(own.decoder, own.columns, difference)
}

func (c *Code) newFinders(threads int) []finder {
	finders := make([]finder, threads)
	var schedule *ldpc.Schedule
	if c.ldpc != nil {
		schedule = c.ldpc.Schedule()
	}
	for i := range finders {
		finders[i].columns = make([]uint32, c.columns())
		if schedule != nil {
			finders[i].decoder = schedule.NewDecoder(c.tier)
		}
	}
	return finders
}

func clearFinders(finders []finder) {
	for _, f := range finders {
		clear(f.columns)
		if f.decoder != nil {
			f.decoder.Clear()
		}
	}
}
