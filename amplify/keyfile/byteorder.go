package keyfile

import (
	"math/bits"
	"regexp"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// sampleTypeName matches NumPy's spelling, and the one that needs no quotes in a shell.
var sampleTypeName = regexp.MustCompile(`^([<>|]?)([biu][12348]|f[248])(le|be)?$`)

// parseSampleType reads [Options.SampleType].
func parseSampleType(name string) (sniff.NumberType, error) {
	parts := sampleTypeName.FindStringSubmatch(name)
	if parts == nil || parts[1] != "" && parts[3] != "" {
		err := refuse("no type of sample is named %q", name)
		return sniff.NumberType{}, diag.Advise(err, "Give %s one such as u1, i2be, i3le, f8 or <i2.", diag.SampleType)
	}
	order, kind, size := parts[1], parts[2][:1], parts[2][1:]
	if parts[3] == "be" {
		order = ">"
	}
	t := scan.ParseNumPyType([]string{order, kind, size}).NumberType
	return t, checkSampleType(t)
}

// dropsBits reports whether the key depends on which bits of a binary integer are the low ones.
func (s *sampling) dropsBits() bool { return s.keep < s.width || s.step > 1 }

// checkOrder refuses to take integers for little-endian by a guess, if they are plainly big-endian. If bits are
// dropped they must be plainly little-endian, since the wrong order would keep a signal's bits in place of the noise.
func (s *sampling) checkOrder(sample []byte, t sniff.NumberType) error {
	if t.Width == 1 || t.Float || t.BigEndian {
		return nil
	}
	swapped := t
	swapped.BigEndian = true
	count := len(sample) / t.Width
	if fitting, _ := s.countFitting(sample, swapped); fitting < count || count == 0 {
		return nil
	}
	// One bit for each number, and a margin that uniform numbers pass with a probability near 2^-70.
	plainly := count + 128
	lead := roughness(sample, swapped) - roughness(sample, t)
	switch {
	case lead < -plainly:
		return s.adviseOrder(refuse("its %vs fit both byte orders, and are far smoother as big-endian", t), t)
	case lead <= plainly && s.dropsBits():
		return s.adviseOrder(refuse("its %vs fit both byte orders, so nothing shows which bits are the low ones", t), t)
	}
	return nil
}

func (s *sampling) adviseOrder(err error, t sniff.NumberType) error {
	kind := "u"
	if s.signed {
		kind = "i"
	}
	return diag.Advise(err, "Give %s %s%dbe if they are big-endian, or %s%dle if they are little-endian.",
		diag.SampleType, kind, t.Width, kind, t.Width)
}

// roughness adds up the lengths in bits of the differences between integers, or of their second differences if that is
// less. Low bits that are always zero do not count, since they would pass for smoothness in the other order.
func roughness(sample []byte, t sniff.NumberType) int {
	unused := 64 - 8*t.Width
	var set uint64
	for n := range numbersOf(sample, t) {
		set |= n
	}
	padding := unused + bits.TrailingZeros64(set)
	length := func(difference uint64) int {
		return bits.Len64(scan.NegateIf(uint(difference>>63), difference) >> (padding & 63))
	}
	var differences, bends int
	var last, lastDifference uint64
	for n := range numbersOf(sample, t) {
		n <<= unused // so that subtraction wraps by itself
		difference := n - last
		differences += length(difference)
		bends += length(difference - lastDifference)
		last, lastDifference = n, difference
	}
	return min(differences, bends)
}
