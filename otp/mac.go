package otp

import "github.com/privamp/privamp/field"

// A mac is a Wegman–Carter tag that is being computed: a polynomial hash, plus a mask that is used once.
//
// The hash takes a header and then the data, each filled up with zeros, and then the data's length.
// For b blocks, a given difference between two tags is right for at most b of the 2^128 keys.
// A copy goes on independently. Clear each one afterwards.
type mac struct {
	hash   field.PolyHash
	mask   field.GF128
	length uint64
}

func newMAC(tier string, key, mask, header []byte) (*mac, error) {
	hash, err := field.NewPolyHashIn(tier, field.GF128FromBytes([16]byte(key)))
	if err != nil {
		return nil, err
	}
	defer hash.Clear()
	hash.Write(header)
	hash.Pad()
	return &mac{hash: *hash, mask: field.GF128FromBytes([16]byte(mask))}, nil
}

// Write adds data.
func (m *mac) Write(data []byte) (int, error) {
	m.length += uint64(len(data))
	return m.hash.Write(data)
}

// sum returns the tag of the data so far. Only one such tag may ever be published.
func (m *mac) sum() [tagBytes]byte {
	end := m.hash
	defer end.Clear()
	end.WriteLength(m.length)
	return end.Sum().Add(m.mask).Bytes()
}

// matches reports, in constant time, whether the data so far has this tag.
func (m *mac) matches(tag [tagBytes]byte) bool {
	return field.GF128FromBytes(m.sum()).Equal(field.GF128FromBytes(tag))
}

func (m *mac) clear() { *m = mac{} }
