package store

import (
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
)

// IDBytes is the length of a key's id.
const IDBytes = 36

// TakeSize returns how many bytes [Store.Take] would give in all, or its error for a request that no store can meet.
func TakeSize(bits, count int) (int, error) {
	if bits < MinKeyBits || bits > MaxKeyBits || bits%8 != 0 {
		return 0, diag.Errorf(otp.ErrInvalid, "a key has a multiple of 8 bits from %d to %d, and not %d",
			MinKeyBits, MaxKeyBits, bits)
	}
	if err := checkCount(count); err != nil {
		return 0, err
	}
	return bits / 8 * count, nil
}

// ClaimSizes returns the length in bytes of each key that [Store.Claim] would give, so that a caller can make room
// before anything is spent. It does not check the ids: for one that Claim would refuse, the length means nothing.
func ClaimSizes(ids ...string) ([]int, error) {
	if err := checkCount(len(ids)); err != nil {
		return nil, err
	}
	sizes := make([]int, len(ids))
	for i, id := range ids {
		sizes[i] = keystore.StatedBytes(id)
	}
	return sizes, nil
}

func checkCount(count int) error {
	if count < 1 || count > MaxKeys {
		return diag.Errorf(otp.ErrInvalid, "a request is for 1 to %d keys, and not %d", MaxKeys, count)
	}
	return nil
}
