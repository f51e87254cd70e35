package blockfile

import (
	"io"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

const (
	maxKeyBits = 1 << 27
	// minDoubtfulBits is the least length of a raw key that is used despite a warning, as in a party's step.
	minDoubtfulBits = 128
)

// Key returns the first keyBits of the key in the file, or for 0 all of it. The rest of its last byte is zero.
// Close clears it.
func (f *File) Key(o keyfile.Options, keyBits int) (key []byte, bits int, warnings []diag.Warning, err error) {
	if _, err := f.locked.Seek(0, io.SeekStart); err != nil {
		return nil, 0, nil, err
	}
	k, err := keyfile.Read(f.locked.File, o)
	if err != nil {
		return nil, 0, nil, diag.InFile(f.name, err)
	}
	defer k.Close()
	key, bits, err = copyOf(k, keyBits)
	if err != nil {
		return nil, 0, nil, diag.InFile(f.name, err)
	}
	f.keys = append(f.keys, key)
	if doubt := k.Doubt(); doubt != nil {
		warnings = append(warnings, diag.WarnOf(diag.KeyForm, diag.InFile(f.name, doubt)))
	}
	return key, bits, warnings, nil
}

func copyOf(k *keyfile.Key, keyBits int) (key []byte, bits int, err error) {
	if doubt := k.Doubt(); doubt != nil && k.Format == keyfile.Raw && k.Bits < minDoubtfulBits {
		return nil, 0, doubt
	}
	bits, err = k.Use(keyBits)
	if err != nil {
		return nil, 0, err
	}
	if bits > maxKeyBits {
		err := diag.Errorf(keyfile.ErrLength, "the block has %d bits, and a link's limit is %d", bits, maxKeyBits)
		return nil, 0, diag.Advise(err, "Split it into several files.")
	}
	key = make([]byte, bitstring.Bytes(bits))
	if err := bitstring.ReadFull(k, key, 0); err != nil {
		clear(key)
		return nil, 0, err
	}
	key[len(key)-1] &= 0xff << (8*len(key) - bits)
	return key, bits, nil
}
