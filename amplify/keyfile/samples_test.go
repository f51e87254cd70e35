package keyfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify/internal/scan"
)

// wantedBits is the definition: the low bits of each number plus its offset, as text.
func wantedBits(numbers []int64, o Options) string {
	var all []byte
	for _, n := range numbers {
		level := big.NewInt(n)
		if o.Signed || o.SampleStep != 0 {
			level.Add(level, new(big.Int).Lsh(big.NewInt(1), uint(o.SampleWidth-1)))
		}
		digits := fmt.Appendf(nil, "%064b", level)[64-o.SampleBits():]
		if o.LSBFirst {
			slices.Reverse(digits)
		}
		all = append(all, digits...)
	}
	return string(all)
}

func checkSamples(t *testing.T, name, contents string, o Options, numbers []int64) {
	t.Helper()
	got, key, err := read(t, contents, o)
	if err != nil || eachByte(got, "%08b", "")[:key.Bits] != wantedBits(numbers, o) {
		t.Errorf("%s with %+v is misread: %v", name, o, err)
	}
}

func asText[T any](values []T, format, separator string) string {
	var parts []string
	for _, v := range values {
		parts = append(parts, fmt.Sprintf(format, v))
	}
	return strings.Join(parts, separator)
}

type anyNumber interface {
	int8 | uint8 | int16 | uint16 | int32 | int64 | float32 | float64
}

func asBinary[T, From anyNumber](values []From, order binary.ByteOrder) string {
	var converted []T
	for _, v := range values {
		converted = append(converted, T(v))
	}
	b, _ := binary.Append(nil, order, converted)
	return string(b)
}

var little, bigEnd = binary.LittleEndian, binary.BigEndian

// randomSamples starts with the two ends of the range.
func randomSamples(rng *rand.Rand, count int, o Options) []int64 {
	var lowest int64
	if o.Signed {
		lowest = -1 << (o.SampleWidth - 1)
	}
	numbers := []int64{lowest, lowest + (1<<o.SampleWidth - 1)}
	for len(numbers) < count {
		numbers = append(numbers, lowest+int64(rng.Uint64()>>(64-o.SampleWidth)))
	}
	return numbers
}

func signedFiles(numbers []int64, width int) map[string]string {
	shape := fmt.Sprint(len(numbers), ",")
	files := map[string]string{
		"lines":   asText(numbers, "%d", "\n"),
		"signs":   "level\n" + asText(numbers, "%+d.0", "\r\n"),
		"hex":     asText(numbers, "%#X", "\n"),
		"NumPy 2": "[" + asText(numbers, "np.int64(%d)", ", ") + "]",
		"JSON":    `{"data": [` + asText(numbers, "%d", ",") + "]}",
		">i8":     npy(">i8", shape, asBinary[int64](numbers, bigEnd)),
		"bare i8": asBinary[int64](numbers, little),
	}
	if width <= 15 {
		files["exponents"] = asText(numbers, "%d00e-2", "\n")
		files["<f4"] = npy("<f4", shape, asBinary[float32](numbers, little))
		files["bare f8"] = asBinary[float64](numbers, little)
		files["bare i4"] = asBinary[int32](numbers, little)
		files["bare i2"] = asBinary[int16](numbers, little)
		files["bare >i2"] = asBinary[int16](numbers, bigEnd)
	}
	return files
}

func TestSignedSamplesInEveryForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, width := range []int{2, 7, 8, 12, 15, 33, 63, 64} {
		o := Options{SampleWidth: width, Signed: true, KeepBits: rng.IntN(width + 1), LSBFirst: width%3 == 0}
		if width == 64 {
			o.KeepBits = 0 // since nothing shows the byte order of such numbers
		}
		numbers := randomSamples(rng, 203, o)
		for name, contents := range signedFiles(numbers, width) {
			o.Format = Auto
			if strings.HasPrefix(name, "bare") {
				o.Format = Raw
			}
			checkSamples(t, name, contents, o, numbers)
		}
		if width == 64 {
			break
		}
		o.Format = Auto
		for _, beyond := range []int64{numbers[0] - 1, numbers[1] + 1} {
			numbers[70] = beyond
			for name, contents := range signedFiles(numbers, width) {
				_, _, err := read(t, contents, o)
				isComplement := name == "hex" && beyond > 0
				if !isComplement && !strings.Contains(fmt.Sprint(err), fmt.Sprintf("from -2^%d to", width-1)) {
					t.Errorf("%s with a number beyond width %d: %v", name, width, err)
				}
			}
		}
	}
}

// Every width, number of kept bits, order and signedness that goes a word at a time.
func TestSmallIntegers(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	types := map[string]func([]int64, binary.ByteOrder) string{
		"|u1": asBinary[uint8, int64], "|i1": asBinary[int8, int64], "<u2": asBinary[uint16, int64],
		">u2": asBinary[uint16, int64],
		"<i2": asBinary[int16, int64], ">i2": asBinary[int16, int64],
	}
	for _, name := range []string{"|u1", "|i1", "<u2", ">u2", "<i2", ">i2"} {
		order := map[byte]binary.ByteOrder{'|': little, '<': little, '>': bigEnd}[name[0]]
		typeBits := 8 * int(name[2]-'0')
		for range 300 {
			o := Options{SampleWidth: 1 + rng.IntN(typeBits), Signed: rng.IntN(2) == 0, LSBFirst: rng.IntN(2) == 0}
			o.KeepBits = rng.IntN(o.SampleWidth + 1)
			inRange := randomSamples(rng, 40, o)
			low, high := inRange[0], inRange[1]
			anyOfType := randomSamples(rng, 40, Options{SampleWidth: typeBits, Signed: name[1] == 'i'})
			numbers := slices.DeleteFunc(inRange, func(n int64) bool { return n < anyOfType[0] || n > anyOfType[1] })
			place := rng.IntN(len(numbers))
			numbers[place] = anyOfType[rng.IntN(4)]

			var out bytes.Buffer
			w, _ := NewSampleWriter(&out, o)
			cut := rng.IntN(len(numbers))
			w.WriteArray([]byte(types[name](numbers[:cut], order)), name)
			err := w.WriteArray([]byte(types[name](numbers[cut:], order)), name)
			if numbers[place] < low || numbers[place] > high {
				if !strings.Contains(fmt.Sprint(err), fmt.Sprintf("number %d is not", place+1)) {
					t.Fatalf("%s with %+v: number %d is out of range, and the error is %v", name, o, place+1, err)
				}
				continue
			}
			want := wantedBits(numbers, o)
			got := eachByte(out.String(), "%08b", "")
			if err != nil || got != want[:len(want)&^7] || w.PendingBits() != len(want)%8 {
				t.Fatalf("%s with %+v is misread: %v", name, o, err)
			}
		}
	}
}

func measuredFiles(values []float64) map[string]string {
	shape := fmt.Sprint(len(values), ",")
	return map[string]string{
		"shortest": asText(values, "%v", "\n"),
		"savetxt":  asText(values, "%.18e", "\n"),
		"scope":    "Volts\n" + asText(values, "%+.7E", "\r\n"),
		"JSON":     `{"data": [` + asText(values, "%v", ",") + "]}",
		">f8":      npy(">f8", shape, asBinary[float64](values, bigEnd)),
		"bare f8":  asBinary[float64](values, little),
		"bare >f8": asBinary[float64](values, bigEnd),
		"bare f4":  asBinary[float32](values, little),
		"bare >f4": asBinary[float32](values, bigEnd),
	}
}

func TestMeasuredValuesInEveryForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, step := range []float64{0.0004, 2.5 / 4096, 1e-12, 1, 30} {
		for _, mean := range []float64{0, 2500} {
			var numbers []int64
			var values []float64
			for range 300 {
				n := math.Round(mean + 40*rng.NormFloat64())
				numbers, values = append(numbers, int64(n)), append(values, n*step)
			}
			o := Options{SampleWidth: 16, SampleStep: step, KeepBits: rng.IntN(17)}
			for name, contents := range measuredFiles(values) {
				checkSamples(t, name, contents, o, numbers)
				tooFine := Options{SampleWidth: 20, SampleStep: step / 2.5}
				if _, _, err := read(t, contents, tooFine); !strings.Contains(fmt.Sprint(err), "coarser grid") {
					t.Errorf("%s with a step that is too fine: %v", name, err)
				}
			}
			commas := "t;U\n" + strings.ReplaceAll(asText(values, "0.5;%.9e", "\n"), ".", ",")
			o.Column = "U"
			checkSamples(t, "decimal commas", commas, o, numbers)
			checkSamples(t, "records", records("[('U', '<f4')]", "300,", asBinary[float32](values, little)), o, numbers)
		}
	}
}

// A converter may put its 12 bits at the top of 16.
func TestIntegersWithAStep(t *testing.T) {
	numbers := randomSamples(rand.New(rand.NewPCG(9, 10)), 500, Options{SampleWidth: 12, Signed: true})
	var shifted []int64
	for _, n := range numbers {
		shifted = append(shifted, 16*n)
	}
	checkSamples(t, "bare i2", asBinary[int16](shifted, little), Options{SampleWidth: 12, SampleStep: 16}, numbers)
}

func TestHalvesRoundUpInEveryForm(t *testing.T) {
	var values []float64
	var numbers []int64
	for n := int64(-200); n < 200; n++ {
		x, _ := strconv.ParseFloat(fmt.Sprintf("%de-4", 4*n-2), 64)
		values, numbers = append(values, x), append(numbers, n)
	}
	for name, contents := range measuredFiles(values) {
		if !strings.HasSuffix(name, "f4") { // whose values are no longer halves
			checkSamples(t, name, contents, Options{SampleWidth: 9, SampleStep: 0.0004}, numbers)
		}
	}
}

func TestAClippedSignalIsNotACoarseGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	var numbers []int64
	for range 2000 {
		numbers = append(numbers, int64(max(-1e9, min(1e9, 1e9*rng.NormFloat64()))))
	}
	checkSamples(t, "lines", asText(numbers, "%d", "\n"), Options{SampleWidth: 32, SampleStep: 1}, numbers)
}

func TestAStreamGivesNothingOfACoarseGrid(t *testing.T) {
	var out bytes.Buffer
	o := Options{Column: "volt", SampleWidth: 12, SampleStep: 0.00004}
	_, _, err := Stream(&out, strings.NewReader(sampleFile("lab/volts.csv")), o)
	if !errors.Is(err, ErrRefused) || out.Len() > 0 {
		t.Errorf("%d bytes, and %v", out.Len(), err)
	}
}

func TestNumeralsAgreeWithRationals(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 14))
	some := func(items ...string) string { return items[rng.IntN(len(items))] }
	digits := func() string { return some("", "0", "000", "5", "120", "18446744073709551615", "1844674407370955162") }
	for range 5000 {
		word := some("", "+", "-") + digits() + some("", ".", "."+digits()) +
			some("", "", "e", "e+", "E1", "e-1", "e+03", "e-019", "e19", "e25", "a", ".", "-")
		n := scan.ParseNumeral([]byte(word))
		magnitude, isWhole := n.Whole()
		want, isNumber := new(big.Rat).SetString(word)
		if !isNumber {
			if isWhole == 1 || !math.IsNaN(n.Real()) {
				t.Fatalf("%q is read", word)
			}
			continue
		}
		if x, _ := want.Float64(); !(math.Abs(n.Real()-x) <= 0x1p-48*math.Abs(x)) {
			t.Fatalf("%q is read as %g", word, n.Real())
		}
		want.Abs(want)
		fits := want.IsInt() && want.Num().IsUint64()
		if fits != (isWhole == 1) || fits && magnitude != want.Num().Uint64() {
			t.Fatalf("%q is read as %d, %d", word, magnitude, isWhole)
		}
	}
}

func TestSamplesFromLabs(t *testing.T) {
	numbersIn := func(name string, header int, step float64) (numbers []int64) {
		for _, line := range strings.Fields(sampleFile("lab/" + name))[header:] {
			x, _ := new(big.Rat).SetString(line[strings.Index(line, ",")+1:])
			value, _ := x.Float64()
			numbers = append(numbers, int64(math.Round(value/step)))
		}
		return numbers
	}
	signed := Options{SampleWidth: 12, Signed: true}
	volts := Options{Column: "volt", SampleWidth: 8, SampleStep: 4e-4}
	checkSamples(t, "signed", sampleFile("lab/signed.txt"), signed, numbersIn("signed.txt", 0, 1))
	checkSamples(t, "volts", sampleFile("lab/volts.csv"), volts, numbersIn("volts.csv", 1, 4e-4))
	checkSamples(t, "memory", sampleFile("lab/memory.txt"), Options{SampleWidth: 3}, numbersIn("memory.txt", 0, 1))
	checkSamples(t, "complement", "0xfff 0x800 0 0x7FF", signed, []int64{-1, -2048, 0, 2047})
}

func TestRefusalsOfSamples(t *testing.T) {
	volts := Options{SampleWidth: 8, SampleStep: 0.5}
	unsigned := asBinary[uint16](randomSamples(rand.New(rand.NewPCG(1, 1)), 99, Options{SampleWidth: 8}), little)
	for _, c := range []struct {
		contents string
		o        Options
		want     string
	}{
		{sampleFile("lab/signed.txt"), Options{SampleWidth: 12}, "need Options.Signed"},
		{sampleFile("lab/volts.csv"), Options{Column: "volt", SampleWidth: 8}, "with Options.SampleStep"},
		{sampleFile("lab/memory.txt"), Options{}, "with Options.SampleWidth"},
		{unsigned, Options{SampleWidth: 8, Signed: true, Format: Raw}, "leave out Options.Signed"},
		{"0x10\n0x11\n12\n", Options{SampleWidth: 8}, "only some of its numbers have a prefix"},
		{strings.Repeat("1.5\n", 30) + "nan\n", volts, "line 31"},
		{"1.5\n63.75\n", volts, "Check Options.SampleStep"},
		{"1.5\n(2.5)\n", volts, "in brackets"},
		{
			strings.Replace(sampleFile("lab/volts.csv"), "0.0080", "0.0080mV", 1),
			Options{Column: "volt", SampleWidth: 8, SampleStep: 4e-4}, "at line 2:",
		},
		{"1.5\n1e400\n", volts, "line 2"},
		{npy("<f8", "2,", asBinary[float64]([]float64{1, math.NaN()}, little)), volts, "number 2 is not"},
		{npy("<f4", "2,", asBinary[float32]([]float64{1, math.Inf(-1)}, little)), volts, "number 2 is not"},
		{asBinary[float32]([]float64{100, 200, 300, 400}, little), volts, "32-bit float"},
		{rawKey, Options{Signed: true}, "Options.Signed is about samples"},
		{rawKey, Options{SampleStep: 1}, "Options.SampleStep is about samples"},
		{rawKey, Options{KeepBits: 1}, "Options.KeepBits is about samples"},
		{rawKey, Options{SampleWidth: 8, KeepBits: 9}, "from 1 to the 8 bits"},
		{rawKey, Options{SampleWidth: 8, SampleStep: math.NaN()}, "positive"},
		{rawKey, Options{SampleWidth: 41, SampleStep: 1}, "at most 40 bits"},
	} {
		_, _, err := read(t, c.contents, c.o)
		if !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q with %+v gave %v, want %q", c.contents, c.o, err, c.want)
		}
	}
}

func TestSampleWriterRefusals(t *testing.T) {
	wide := asBinary[int32](randomSamples(rand.New(rand.NewPCG(1, 1)), 99, Options{SampleWidth: 12}), little)
	for _, c := range []struct{ array, numberType, want string }{
		{wide, "", "each 32-bit integer"},
		{strings.Repeat("123\n", 30), "", "text"},
		{"abc", "<u2", "whole number of 16-bit integers"},
		{"ab", "<f2", "too coarse"},
		{"ab", "short", "no type of sample"},
	} {
		w, _ := NewSampleWriter(io.Discard, Options{SampleWidth: 12})
		err := w.WriteArray([]byte(c.array), c.numberType)
		if !strings.Contains(fmt.Sprint(err), c.want) || w.WriteArray(nil, "u1") != err {
			t.Errorf("%q gave %v, want %q, and that again", c.numberType, err, c.want)
		}
	}
}

func BenchmarkBinarySamples(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name string
		o    Options
		save func([]int64, binary.ByteOrder) string
	}{
		{"uint8", Options{SampleWidth: 8}, asBinary[uint8, int64]},
		{"uint16", Options{SampleWidth: 12}, asBinary[uint16, int64]},
		{"int16-keep5", Options{SampleWidth: 16, Signed: true, KeepBits: 5}, asBinary[int16, int64]},
		{"float32", Options{SampleWidth: 12, Signed: true, SampleStep: 2}, asBinary[float32, int64]},
	} {
		data := strings.Repeat(c.save(randomSamples(rng, 1<<16, c.o), little), 256)
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				if _, _, err := Stream(io.Discard, strings.NewReader(data), c.o); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// Most groups of four such bytes are 0, and would fit a wider type.
func TestSparseBitsAreReadAsBytes(t *testing.T) {
	for _, period := range []int{7, 51, 997} {
		file := make([]byte, 80_000)
		for i := 0; i < len(file); i += period {
			file[i] = 1
		}
		key, err := Decode(file, Options{SampleWidth: 1})
		if err != nil || key.Bits != int64(len(file)) {
			t.Errorf("with a one in every %d, got %+v and %v", period, key, err)
		}
	}
}
