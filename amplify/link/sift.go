package link

import (
	"crypto/subtle"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/otp"
)

// Detections are one party's table for a block, with an item in each list for each row.
type Detections struct {
	// Bits are 0 or 1. A double click is one row with a random bit, and must never be dropped.
	Bits []uint8
	// Bases are 0 for the key's basis, and 1 for the test's.
	Bases []uint8
	// Intensities index those of [Decoy]. Only the first party has them, and only with that model.
	Intensities []uint8
	// Pulses number the rows, and strictly increase. If both parties give them, rows are paired by those, and the first
	// may list pulses that were never detected. Otherwise rows are paired by position.
	Pulses []int64
}

func (d Detections) check(m Model, role otp.Role) error {
	rows := len(d.Bits)
	needsIntensities := m.hasDecoys() && role == otp.First
	switch {
	case m.isKey:
		return diag.Invalid("this link takes keys, and not tables of detections")
	case rows > MaxRows:
		return diag.Invalid("the table has %d rows, and the limit is %d", rows, MaxRows)
	case len(d.Bases) != rows || d.Pulses != nil && len(d.Pulses) != rows:
		return diag.Invalid("the table has %d bits, %d bases and %d pulses", rows, len(d.Bases), len(d.Pulses))
	case needsIntensities && len(d.Intensities) != rows:
		return diag.Invalid("the first party's table has %d bits and %d intensities", rows, len(d.Intensities))
	case !m.hasDecoys() && len(d.Intensities) > 0:
		return errWeakPulses
	case union(d.Bits)|union(d.Bases) > 1:
		return diag.Invalid("the table has a bit or a basis that is not 0 or 1")
	case needsIntensities && rows > 0 && int(slices.Max(d.Intensities)) >= m.classes():
		return diag.Invalid("the table has an intensity that is not an index from 0 to %d", m.classes()-1)
	}
	for i := 1; i < len(d.Pulses); i++ {
		if d.Pulses[i] <= d.Pulses[i-1] { // one bit could then be in both the key and the test
			return diag.Invalid("the pulse of row %d is not after the one before, and pulses must strictly increase", i+1)
		}
	}
	return nil
}

var errWeakPulses = diag.Advise(
	diag.Invalid("the table has intensities, and the bound for single photons does not hold for weak pulses"),
	"Give their values and probabilities, for the bound with decoys. If they are single photons, leave that column out.")

func union(values []uint8) (all uint8) {
	for _, value := range values {
		all |= value
	}
	return all
}

// A packer collects bits, the first at the top of a byte. Its room never moves, so it leaves no copies.
type packer struct {
	bytes []byte
	count int
}

func newPacker(mostBits int) packer { return packer{bytes: make([]byte, mostBits/8+1)} }

// addIf adds a bit if the condition is 1, and nothing if it is 0.
func (p *packer) addIf(condition, bit uint8) {
	p.bytes[p.count>>3] |= bit & condition << (^p.count & 7)
	p.count += int(condition)
}

func (p *packer) packed() []byte { return p.bytes[:bitstring.Bytes(p.count)] }

func pack(bits []uint8) []byte {
	p := newPacker(len(bits))
	for _, bit := range bits {
		p.addIf(1, bit)
	}
	return p.packed()
}

func bitAt(packed []byte, i int) uint8 { return packed[i>>3] >> (^i & 7) & 1 }

func (b *block) siftSecond() error {
	d := *b.table
	if b.isByPulse() {
		if err := b.send(kindPulses, encodePulses(d.Pulses)); err != nil {
			return err
		}
	}
	if err := b.send(kindBases, pack(d.Bases)); err != nil {
		return err
	}
	bases, err := b.receiveBytes(kindBases, bitstring.Bytes(len(d.Bits)))
	if err != nil {
		return err
	}
	if d.Intensities, err = b.receiveIntensities(len(d.Bits)); err != nil {
		return err
	}
	return b.swapTests(b.sift(d, bases))
}

func (b *block) siftFirst() error {
	d, isListed := *b.table, true
	if b.isByPulse() {
		rows := int(b.peer.Rows) // which is at most this end's own
		most := int(min(binary.MaxVarintLen64*int64(rows), math.MaxInt32))
		_, pulses, err := b.receive(expected{kindPulses, rows, most})
		if err != nil {
			return err
		}
		d, isListed = d.detected(pulses, rows)
		defer clear(d.Bits)
	}
	bases, err := b.receiveBytes(kindBases, bitstring.Bytes(int(b.peer.Rows)))
	if err != nil {
		return err
	}
	if !isListed {
		return b.giveUp(skipUnlisted)
	}
	if err := b.send(kindBases, pack(d.Bases)); err != nil {
		return err
	}
	if b.settings.Model.hasDecoys() {
		if err := b.send(kindIntensities, packIntensities(d.Intensities)); err != nil {
			return err
		}
	}
	return b.swapTests(b.sift(d, bases))
}

// encodePulses gives each as a varint of its step from the one before, or from 0, modulo 2^64.
func encodePulses(pulses []int64) (message []byte) {
	last := int64(0)
	for _, pulse := range pulses {
		message, last = binary.AppendUvarint(message, uint64(pulse-last)), pulse
	}
	return message
}

// detected returns the rows of so many encoded pulses, and reports whether the table lists each after the one before.
func (d Detections) detected(pulses []byte, count int) (kept Detections, isListed bool) {
	kept = Detections{Bits: make([]uint8, count), Bases: make([]uint8, count)}
	pulse, row := int64(0), 0
	for i := range count {
		step, n := binary.Uvarint(pulses)
		if n <= 0 {
			return kept, false
		}
		pulses, pulse = pulses[n:], pulse+int64(step)
		for row < len(d.Pulses) && d.Pulses[row] < pulse {
			row++
		}
		if row == len(d.Pulses) || d.Pulses[row] != pulse {
			return kept, false
		}
		kept.Bits[i], kept.Bases[i] = d.Bits[row], d.Bases[row]
		if d.Intensities != nil {
			kept.Intensities = append(kept.Intensities, d.Intensities[row])
		}
		row++ // so that no row serves twice
	}
	return kept, len(pulses) == 0
}

// packIntensities gives each two bits.
func packIntensities(intensities []uint8) []byte {
	packed := make([]byte, (len(intensities)+3)/4)
	for i, intensity := range intensities {
		packed[i/4] |= intensity << (6 - i%4*2)
	}
	return packed
}

func (b *block) receiveIntensities(rows int) ([]uint8, error) {
	if !b.settings.Model.hasDecoys() {
		return nil, nil
	}
	packed, err := b.receiveBytes(kindIntensities, (rows+3)/4)
	if err != nil {
		return nil, err
	}
	intensities := make([]uint8, rows)
	for i := range intensities {
		intensities[i] = packed[i/4] >> (6 - i%4*2) & 3
	}
	if rows > 0 && int(slices.Max(intensities)) >= b.settings.Model.classes() {
		return nil, errGarbled
	}
	return intensities, nil
}

// sift keeps the rows in which both ends chose the key's basis, and returns the bits and the intensities of those in
// which both chose the test's. The bases and the intensities are public by now.
func (b *block) sift(d Detections, peerBases []byte) (testBits []byte, testClasses []uint8) {
	key, test := newPacker(len(d.Bits)), newPacker(len(d.Bits))
	for i, bit := range d.Bits {
		own, peer := d.Bases[i], bitAt(peerBases, i)
		key.addIf(1^(own|peer), bit)
		test.addIf(own&peer, bit)
	}
	b.key, b.KeyBits, b.TestBits = key.packed(), key.count, test.count
	if !b.settings.Model.hasDecoys() {
		b.keyTally.rows[0], b.testTally.rows[0] = int64(key.count), int64(test.count)
		return test.packed(), nil
	}
	b.classes = make([]uint8, 0, key.count)
	for i, class := range d.Intensities {
		switch d.Bases[i] + bitAt(peerBases, i) {
		case 0:
			b.classes = append(b.classes, class)
			b.keyTally.rows[class]++
		case 2:
			testClasses = append(testClasses, class)
			b.testTally.rows[class]++
		}
	}
	return test.packed(), testClasses
}

// swapTests discloses the test basis whole, and counts its errors.
func (b *block) swapTests(own []byte, classes []uint8) error {
	var peer []byte
	err := b.inTurn(func() error { return b.send(kindTest, own) }, func() (err error) {
		peer, err = b.receiveBytes(kindTest, len(own))
		return err
	})
	if err != nil {
		return err
	}
	subtle.XORBytes(peer, peer, own)
	bitstring.Truncate(peer, b.TestBits)
	b.TestErrors = b.testTally.count(peer, classes)
	return nil
}

// count adds the errors in a string to their intensities, which are nil if there is only one. It returns their number.
func (t tally) count(errors []byte, classes []uint8) (total int) {
	for at, wrong := range errors {
		total += bits.OnesCount8(wrong)
		for ; wrong != 0 && classes != nil; wrong &= wrong - 1 {
			t.errors[classes[8*at+7-bits.TrailingZeros8(wrong)]]++
		}
	}
	if classes == nil {
		t.errors[0] = int64(total)
	}
	return total
}
