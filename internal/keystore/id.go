package keystore

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"regexp"
	"strings"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
)

// An id is a UUID of version 8, as RFC 9562 defines it. Its other 122 bits are these, from the top:
//
//	lane (1) | first block (41) | bytes - 1 (16) | keyed check (56) | public check (8)
//
// The keyed check keeps anyone without the store's secret from making or changing an id. The public one tells
// a slip in copying from an id that is whole, but not this store's.

const (
	placeBits  = 41
	lengthBits = 16
	checkBits  = 56

	// MinKeyBytes is enough that no key is all zeros, as a spent one is.
	MinKeyBytes = BlockBytes
	// MaxKeyBytes is the longest key that an id can name.
	MaxKeyBytes = 1 << lengthBits
)

// idOf returns the id of a key.
func (t *transaction) idOf(p place) string {
	where := uint64(p.role-1)<<(placeBits+lengthBits) | uint64(p.Start/BlockBytes)<<lengthBits | uint64(p.Len()-1)
	checks := t.keyedCheck(where) << 8
	checks |= publicCheck(where, checks)

	// The version goes after 48 bits, and the variant after 12 more.
	high := where>>10<<16 | 8<<12 | where&0x3ff<<2 | checks>>62
	low := 2<<62 | checks&(1<<62-1)
	return fmt.Sprintf("%08x-%04x-%04x-%04x-%012x", high>>32, high>>16&0xffff, high&0xffff, low>>48, low&(1<<48-1))
}

// keyedCheck covers the store's id, and so the parties' halves.
func (t *transaction) keyedCheck(where uint64) uint64 {
	sum := t.secret.derive("key id", binary.BigEndian.AppendUint64(t.books[keys].ID[:], where))
	return binary.BigEndian.Uint64(sum[:]) >> (64 - checkBits)
}

// publicCheck is the CRC with x^8 + x^2 + x + 1 of all that comes before it. So it sees any change within eight bits.
func publicCheck(where, checks uint64) uint64 {
	var crc uint8
	for _, b := range binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, where), checks)[:15] {
		crc ^= b
		for range 8 {
			crc = crc<<1 ^ 0x07*(crc>>7)
		}
	}
	return uint64(crc)
}

var uuidPattern = regexp.MustCompile(`^[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)

// parseID takes a UUID apart, and reports whether its version, its variant and its public check are right.
func parseID(id string) (where, checks uint64, isWhole bool) {
	raw, _ := hex.DecodeString(strings.ReplaceAll(id, "-", ""))
	high, low := binary.BigEndian.Uint64(raw), binary.BigEndian.Uint64(raw[8:])
	where, checks = high>>16<<10|high>>2&0x3ff, high<<62|low&(1<<62-1)
	return where, checks, high>>12&0xf == 8 && low>>62 == 2 && checks&0xff == publicCheck(where, checks)
}

// StatedBytes returns the length that an id gives for its key, without checking it. It is 0 for what is no UUID.
func StatedBytes(id string) int {
	if !uuidPattern.MatchString(id) {
		return 0
	}
	where, _, _ := parseID(id)
	return int(where&(1<<lengthBits-1)) + 1
}

const unspent = "Nothing was spent."

// placeOfID returns where an id says that its key lies, if it is one of this store's. No error quotes it.
func (t *transaction) placeOfID(id string) (place, error) {
	if !uuidPattern.MatchString(id) {
		err := diag.Errorf(diag.ErrPadInvalid, "it is not a UUID, which is 32 hex digits in groups of 8, 4, 4, 4 and 12")
		return place{}, diag.Advise(err, "%s Give the key_ID that the other end got with its key.", unspent)
	}
	where, checks, isWhole := parseID(id)
	if !isWhole {
		err := diag.Errorf(diag.ErrForged, "it is mistyped or altered, or no store made it")
		return place{}, diag.Advise(err, "%s Copy it again.", unspent)
	}
	if checks>>8 != t.keyedCheck(where) {
		err := diag.Errorf(diag.ErrForged, "it is of another store, or was altered")
		return place{}, diag.Advise(err, "%s If the two ends' stores differ in their store_id, they were made from "+
			"other pads or with other reply shares, and neither may be used.", unspent)
	}
	start := int64(where>>lengthBits&(1<<placeBits-1)) * BlockBytes
	bytes := padstate.Range{Start: start, End: start + int64(StatedBytes(id))}
	return place{lane{keys, uint8(1 + where>>(placeBits+lengthBits))}, bytes}, nil
}
