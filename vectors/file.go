package vectors

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// A File is a request (.req) or a response (.rsp), in which the randextract library exchanges test
// vectors. A request lacks the outputs. Get one from [Read] or [Generate].
type File struct {
	function extractor.Function
	keyBits  int
	outBits  int     // 0 if the file does not say
	ratio    float64 // rounded, and negative if the file does not say
	entries  []entry
}

// An entry's values are as in the file: big-endian integers, so padded on the left.
type entry struct {
	count             int
	key, seed, output []byte
}

// Function returns the file's family or extractor.
func (f *File) Function() extractor.Function {
	if f.function == nil {
		return amplify.ModifiedToeplitz
	}
	return f.function
}

// Family returns the file's family. For any other function, it is one that every call refuses.
func (f *File) Family() amplify.Family {
	family, ok := f.Function().(amplify.Family)
	if !ok {
		return math.MaxUint8
	}
	return family
}

// KeyBits returns the length of each key.
func (f *File) KeyBits() int { return f.keyBits }

// Len returns the number of cases.
func (f *File) Len() int { return len(f.entries) }

// Request returns the file without its outputs.
func (f *File) Request() *File {
	request := *f
	request.entries = slices.Clone(f.entries)
	for i := range request.entries {
		request.entries[i].output = nil
	}
	return &request
}

// randextractNames are that library's names for the families it has.
var randextractNames = map[amplify.Family]string{
	amplify.Toeplitz:         "ToeplitzHashing",
	amplify.ModifiedToeplitz: "ModifiedToeplitzHashing",
}

// WriteTo writes the file, with a line that states the length of the output if that is known.
func (f *File) WriteTo(w io.Writer) (int64, error) {
	name := cmp.Or(randextractNames[f.Family()], f.Function().String())
	text := fmt.Appendf(nil, "# CAVS\n# %s\n# Input Length : %d\n", name, f.keyBits)
	if t, ok := f.function.(extractor.Trevisan); ok {
		text = fmt.Appendf(text, "# Field Bits : %d\n# Design : %s\n", t.FieldBits, cmp.Or(t.Design, extractor.Block))
	}
	if f.outBits > 0 {
		text = fmt.Appendf(text, "# Compression ratio: %.2f\n", float64(f.outBits)/float64(f.keyBits))
		text = fmt.Appendf(text, "# Output Length : %d\n", f.outBits)
	} else if f.ratio >= 0 {
		text = fmt.Appendf(text, "# Compression ratio: %.2f\n", f.ratio)
	}
	text = append(text, "\n[EXTRACT]"...)
	var total int64
	for _, e := range f.entries {
		text = fmt.Appendf(text, "\nCOUNT = %d\nINPUT = %x\nSEED = %x\n", e.count, e.key, e.seed)
		if e.output != nil {
			text = fmt.Appendf(text, "OUTPUT = %x\n", e.output)
		}
		n, err := w.Write(text)
		total += int64(n)
		if err != nil {
			return total, err
		}
		text = text[:0]
	}
	return total, nil
}

func invalid(format string, a ...any) error { return diag.Errorf(amplify.ErrInvalid, format, a...) }

// fromInteger converts a big-endian integer to a string of bits, or returns nil if it has another length.
func fromInteger(integer []byte, bits int) []byte {
	pad := -bits & 7
	if len(integer) != bitstring.Bytes(bits) || pad > 0 && integer[0]>>(8-pad) != 0 {
		return nil
	}
	s := make([]byte, len(integer))
	bitstring.Append(s, 0, integer, pad, bits)
	return s
}

func toInteger(s []byte, bits int) []byte {
	integer := make([]byte, len(s))
	bitstring.Append(integer, -bits&7, s, 0, bits)
	return integer
}
