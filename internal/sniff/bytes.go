package sniff

import "slices"

// CheckBytes refuses data that would pass for raw bytes, though many of its bits are fixed.
func CheckBytes(sample []byte) error {
	switch {
	case len(sample) < 4*MinText:
		return nil
	case isUTF8(sample) && Count(sample, isNotASCII) > len(sample)/4:
		return refuse("its bytes have been through a text encoding, which pads them with bits that are not secret; " +
			"write the key in binary mode")
	case hasTwoValues(sample):
		return refuse("it has only two different bytes, such as -1 and 1; save those as 0 and 1")
	case hasZeroColumn(sample):
		return AdviseWidth(refuse("it has zero bytes at regular intervals, as in an array of wide numbers"))
	}
	return nil
}

// hasTwoValues reports whether a sample consists of two byte values, each at least MinText times.
func hasTwoValues(sample []byte) bool {
	var differences byte // if there are only two values, their XOR
	for _, c := range sample {
		differences |= c ^ sample[0]
	}
	count := func(c byte) int { return narrow.count(sample, uint64(c), uint64(c)) }
	first, second := count(sample[0]), count(sample[0]^differences)
	return first+second == len(sample) && min(first, second) >= MinText
}

// hasZeroColumn reports whether, in rows of 8 bytes, one column is always zero and another mostly is not.
func hasZeroColumn(sample []byte) bool {
	rows := len(sample) / 8
	var zeros [8]int
	for i, c := range sample[:8*rows] {
		zeros[i%8] += int(Is(c, 0))
	}
	return slices.Max(zeros[:]) == rows && 2*slices.Min(zeros[:]) < rows
}
