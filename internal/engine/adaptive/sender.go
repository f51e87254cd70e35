package adaptive

import (
	"context"
	"errors"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/syndrome"
)

// The limits of [Config.KeyBits].
const MinKeyBits, MaxKeyBits = 1000, 1 << 27

var (
	// ErrTooMany reports that the receiver has given up.
	ErrTooMany = syndrome.ErrTooMany
	// ErrBadRequest reports a request that the format does not allow at this point.
	ErrBadRequest = errors.New("invalid request for a syndrome")
	// ErrTooLong reports a request for more than the sender may give.
	ErrTooLong = errors.New("the requested syndrome is too long")
)

// A Config is the settings for one block. Both ends have the same KeyBits and Seed.
type Config struct {
	Tier             kernel.Tier
	Threads, KeyBits int
	Seed             uint64 // public, and fresh for each block
}

// A Sender is the end whose key is right. Its time and addresses depend only on its Config and the requests.
type Sender struct{ parities *parities }

// NewSender copies a key of ⌈KeyBits/8⌉ bytes.
func NewSender(c Config, key []byte) *Sender { return &Sender{newParities(c, key)} }

// Answer returns the parities that the next request asks for. With [ErrBadRequest], or with [ErrTooLong] if they
// would have more than maxBytes, it has done no work and is as it was. After the context's error it answers no more.
func (s *Sender) Answer(ctx context.Context, request []byte, maxBytes int) ([]byte, error) {
	q, ok := s.parities.parse(request)
	if !ok {
		return nil, ErrBadRequest
	}
	if s.parities.answerBytes(q) > maxBytes {
		return nil, ErrTooLong
	}
	return s.parities.answer(s.parities.newJob(ctx), q)
}

// Clear zeroes the copy of the key. The sender then answers no more.
func (s *Sender) Clear() { s.parities.clear() }
