package blockfile

import "github.com/privamp/privamp/internal/sniff"

// An alphabet is a set of the ways to write a basis.
type alphabet uint8

const (
	letters alphabet = 1 << iota // Z and X
	numbers                      // 0 and 1
	crosses                      // + and x

	anyAlphabet = letters | numbers | crosses
)

// bases may be a table, since a link announces them.
var bases = [256]struct {
	basis uint8
	in    alphabet
}{
	'Z': {0, letters}, 'z': {0, letters}, '0': {0, numbers}, '+': {0, crosses},
	'X': {1, letters | crosses}, 'x': {1, letters | crosses}, '1': {1, numbers},
}

const adviseRepair = "Correct the program that wrote it. Deleting the row could pair the later ones wrongly."

func (b *builder) addBitAndBasis(cells [][]byte) error {
	if b.state != nil {
		return b.addState(b.state.symbol(cells[b.state.index]))
	}
	bit := b.bit.symbol(cells[b.bit.index]) ^ '0'
	if bit>>1 != 0 {
		return refuse(adviseRepair, "the bit is neither 0 nor 1")
	}
	basis := bases[b.basis.symbol(cells[b.basis.index])]
	if basis.in == 0 {
		return refuse(adviseRepair, "the basis is none of Z, X, 0, 1, + and x")
	}
	b.bases &= basis.in
	if b.bases == 0 {
		return refuse("Keep to Z and X, or 0 and 1, or + and x.", "the basis is in another alphabet than earlier ones")
	}
	b.Bits = append(b.Bits, bit)
	b.Bases = append(b.Bases, basis.basis)
	return nil
}

// addState reads
//
//	         bit 0  bit 1
//	basis 0    H      V
//	basis 1    D      A
func (b *builder) addState(symbol byte) error {
	lower := symbol | 0x20
	h, v, d, a := sniff.Is(lower, 'h'), sniff.Is(lower, 'v'), sniff.Is(lower, 'd'), sniff.Is(lower, 'a')
	if h|v|d|a == 0 {
		return refuse(adviseRepair, "the state is none of H, V, D and A")
	}
	b.Bits = append(b.Bits, uint8(v|a))
	b.Bases = append(b.Bases, uint8(d|a))
	return nil
}

func (b *builder) addPulse(cell []byte) error {
	pulse, ok := plainNumber(cell)
	if !ok || b.pulse.binary != nil {
		n, isWhole := b.pulse.whole(cell)
		if isWhole == 0 {
			return refuse(adviseRepair, "the pulse is not a whole number from 0 to 2^63-1")
		}
		pulse = int64(n)
	}
	if len(b.Pulses) > 0 && pulse <= b.Pulses[len(b.Pulses)-1] {
		return refuse("Sort the rows by pulse, and give each pulse one row, with a random bit for a double click.",
			"the pulse is not greater than the one before")
	}
	b.Pulses = append(b.Pulses, pulse)
	return nil
}

// plainNumber is the fast path for a public number that is only digits, and too few to overflow.
func plainNumber(cell []byte) (n int64, ok bool) {
	const maxDigits = 18
	for _, c := range cell {
		if c-'0' > 9 {
			return 0, false
		}
		n = 10*n + int64(c-'0')
	}
	return n, 0 < len(cell) && len(cell) <= maxDigits
}
