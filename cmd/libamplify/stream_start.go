//go:build cgo

package main

import (
	"slices"

	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

const (
	// The form of the input can be told from so many bytes. The fewer serve only if a block is that short.
	minFirstCheckBytes = 16
	maxFirstCheckBytes = 64

	startBytes     = 64 << 10 // as many as the command looks at
	seedStartBytes = 1 << 20
)

// A streamStart refuses input that is not raw bytes, or that holds the seed, however it is cut into
// writes. The output cannot wait for startBytes, so the check is made again whenever the input has doubled.
type streamStart struct {
	input      []byte         // so far, with room for startBytes. It is nil after the last check
	checkBytes int            // the length of the input at the next check
	seed       []byte         // its start
	warnings   []diag.Warning // the first that a check gave
}

func newStreamStart(blockBits int, seed []byte) *streamStart {
	return &streamStart{
		input:      make([]byte, 0, startBytes),
		checkBytes: min(max(blockBits/8, minFirstCheckBytes), maxFirstCheckBytes),
		seed:       slices.Clone(seed[:min(len(seed), seedStartBytes)]),
	}
}

// add takes the input of a write, unless it refuses it.
func (s *streamStart) add(key []byte, given *settings) error {
	if s.input == nil {
		return nil
	}
	taken := min(len(key), startBytes-len(s.input))
	input := append(s.input, key[:taken]...)
	if len(input) < s.checkBytes {
		s.input = input
		return nil
	}

	warnings, err := given.checkRaw(input, formOfStart)
	if err == nil {
		err = party.CheckSeedIsApart(bitstring.Section(s.seed), bitstring.Section(input))
	}
	if err == nil && taken < len(key) {
		err = party.CheckSeedIsApart(bitstring.Section(s.seed), bitstring.Section(key))
	}
	if err != nil {
		return err
	}

	if s.warnings == nil {
		s.warnings = warnings
	}
	s.input = input
	s.checkBytes = min(2*len(input), startBytes)
	if len(input) == startBytes {
		s.forget()
	}
	return nil
}

func (s *streamStart) forget() {
	clear(s.input[:cap(s.input)])
	s.input, s.seed = nil, nil
}
