// Package keystream stretches a secret key from the system's generator into a long seed, by AES-256 in counter mode.
// The generator does the same with a slower cipher.
package keystream

import (
	"crypto/aes"
	"crypto/cipher"
	"reflect"
)

// A Key serves one stream, and is never published.
type Key = [32]byte

// A Stream is an endless reader. Always call [Stream.Clear].
type Stream struct {
	block cipher.Block
	ctr   cipher.Stream
}

// New returns the stream whose counter starts at zero. Use it only if [IsAvailable].
func New(key *Key) Stream {
	block, _ := aes.NewCipher(key[:]) // only another length is an error
	return Stream{block, cipher.NewCTR(block, make([]byte, aes.BlockSize))}
}

// Read implements [io.Reader], and never fails.
func (s Stream) Read(b []byte) (int, error) {
	clear(b)
	s.ctr.XORKeyStream(b, b)
	return len(b), nil
}

// Clear zeroes the round keys, and ends the stream's use.
func (s Stream) Clear() {
	wipe(reflect.ValueOf(s.block))
	wipe(reflect.ValueOf(s.ctr))
}

// wipe zeroes what a value points to, since package aes has no way to forget a key.
func wipe(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			wipe(field)
		}
	case reflect.Pointer:
		reflect.NewAt(v.Type().Elem(), v.UnsafePointer()).Elem().SetZero()
	}
}
