package keystore

import (
	"crypto/subtle"
	"io"
	"os"
	"slices"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
)

// A secret is the start of the pad that a store was made from. It is never spent.
type secret struct {
	// Common guards ids, and a link against strangers. It holds only against a bounded adversary.
	Common [16]byte
	// HashKey is that of a link's tags.
	HashKey [16]byte
}

const secretBytes = 32

// derive returns a digest that only a holder of the secret can compute.
func (s *secret) derive(purpose string, data []byte) [32]byte {
	input := slices.Concat(s.Common[:], []byte("amplify store "+purpose+"\n"), data)
	defer clear(input)
	return blake2b.Sum256(input)
}

// marshal returns the file, which the caller clears.
func (s *secret) marshal() []byte {
	check := s.derive("secret", s.HashKey[:])
	return slices.Concat(frame.StoreSecret.Write(struct{}{}), s.Common[:], s.HashKey[:], check[:])
}

// read fills in the secret from its file.
func (s *secret) read(file *os.File) error {
	data := make([]byte, frame.StartBytes+secretBytes+blake2b.Size256)
	defer clear(data)
	n, err := file.ReadAt(data, 0)
	if err != nil && err != io.EOF {
		return err
	}
	if err := frame.StoreSecret.Read(data[:n], &struct{}{}); err != nil {
		return unusable(file.Name(), err)
	}
	s.set(data[frame.StartBytes:])
	want := s.marshal()
	defer clear(want)
	if subtle.ConstantTimeCompare(data[:n], want) == 0 {
		return unusable(file.Name(), errDamaged)
	}
	return nil
}

func (s *secret) set(b []byte) { s.Common, s.HashKey = [16]byte(b), [16]byte(b[16:]) }

// unusable returns the error for one of a store's files.
func unusable(path string, cause error) error {
	return diag.Advise(diag.Errorf(diag.ErrPadState, "cannot use %s: %v", path, cause), newStores)
}

const newStores = "Never copy a store or restore one. Both parties make new ones, from a new pad."

// LinkSecrets are what a link needs of a store before it has spent anything. Clear them after use.
type LinkSecrets struct {
	Common  [32]byte // as good as the store's secret, and apart from that of the ids
	HashKey [16]byte
}

// ReadLinkSecrets fills them in. It needs no lock, since they never change.
func (s *Store) ReadLinkSecrets(into *LinkSecrets) error {
	file, err := os.Open(s.path(secretName))
	if err != nil {
		return err
	}
	defer file.Close()
	var own secret
	defer func() { own = secret{} }()
	if err := own.read(file); err != nil {
		return err
	}
	into.Common, into.HashKey = own.derive("link", nil), own.HashKey
	return nil
}
