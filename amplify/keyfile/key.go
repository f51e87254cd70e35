package keyfile

import (
	"cmp"
	"io"
	"io/fs"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/memory"
)

// A Key is a string of bits, packed as package amplify takes them. Close it after use.
type Key struct {
	Form
	Bits int64

	bytes io.ReaderAt   // a raw key that is read in place, or nil
	held  memory.Buffer // any other key
	file  *os.File      // nil unless the key came from a regular file
	info  fs.FileInfo   // of that file, before it was read
}

// ReadAt implements [io.ReaderAt] on the key's ⌈Bits/8⌉ bytes.
func (k *Key) ReadAt(b []byte, offset int64) (int, error) {
	if k.bytes == nil {
		return k.held.ReadAt(b, offset)
	}
	return k.bytes.ReadAt(b, offset)
}

// HeldBytes returns the memory that the key takes.
func (k *Key) HeldBytes() int64 { return k.held.Size() }

// Close zeroes that memory. It leaves the key's file open.
func (k *Key) Close() error { return k.held.Close() }

// Use returns how many bits to hash: the first so many, or for 0 all of them. It returns [ErrLength] if
// the key is empty, shorter than that, or longer than package amplify takes.
func (k *Key) Use(bits int) (int, error) {
	setting := diag.KeyBits
	wanted := cmp.Or(int64(bits), k.Bits)
	switch {
	case k.Bits == 0:
		return 0, diag.Advise(diag.Errorf(ErrLength, "it is empty"), "Check that the key was saved to it.")
	case wanted < 0:
		return 0, diag.Errorf(ErrLength, "%d bits of it are asked for, which is negative", wanted)
	case wanted > k.Bits:
		return 0, diag.Errorf(ErrLength, "%d bits are asked for, which is more than the %d bits in it, read as %s",
			wanted, k.Bits, k.Description)
	case wanted > amplify.MaxKeyBits:
		err := diag.Errorf(ErrLength, "it has %d bits, and the limit is %d", wanted, amplify.MaxKeyBits)
		return 0, diag.Advise(err, "Use a part of it with %s.", setting)
	}
	return int(wanted), nil
}

// CheckUnchanged returns [ErrChanged] if the key's file has been written to since [Read] began. Call it
// after hashing, which reads a raw key several times: a pad must be of the key that was confirmed.
func (k *Key) CheckUnchanged() error {
	if k.file == nil {
		return nil
	}
	now, err := k.file.Stat()
	if err != nil {
		return err
	}
	if now.Size() != k.info.Size() || !now.ModTime().Equal(k.info.ModTime()) {
		return ErrChanged
	}
	return nil
}
