package keyfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
)

// signal returns a tone of so many radians for each sample, with Gaussian noise.
func signal(mean, amplitude, radians, sigma float64) (numbers []int64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 3000 {
		tone := amplitude * math.Sin(radians*float64(i))
		numbers = append(numbers, int64(math.Round(mean+tone+sigma*rng.NormFloat64())))
	}
	return numbers
}

// packed writes each number in so many bytes.
func packed(numbers []int64, size int, bigEndian bool) string {
	var all []byte
	for _, n := range numbers {
		b := little.AppendUint64(nil, uint64(n))[:size]
		if bigEndian {
			slices.Reverse(b)
		}
		all = append(all, b...)
	}
	return string(all)
}

func wantRefusal(t *testing.T, name, contents string, o Options, want string) {
	t.Helper()
	if _, _, err := read(t, contents, o); !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), want) {
		t.Errorf("%s with %+v gave %v, want %q", name, o, err, want)
	}
}

func TestStatedTypes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	spellings := map[string]bool{"i%d": false, "<i%d": false, "i%dle": false, ">i%d": true, "i%dbe": true}
	for _, size := range []int{1, 2, 3, 4, 8} {
		o := Options{SampleWidth: 8 * size, Signed: true, KeepBits: 8*size - 1}
		numbers := randomSamples(rng, 100, o)
		for spelling, bigEndian := range spellings {
			o.SampleType = fmt.Sprintf(spelling, size)
			checkSamples(t, "packed", packed(numbers, size, bigEndian), o, numbers)
		}
	}
	for _, name := range []string{"f3", "f1", "<i2be", "i5", "short"} {
		wantRefusal(t, "a key", rawKey, Options{SampleWidth: 8, SampleType: name}, "no type of sample")
	}
	o := Options{SampleWidth: 8, SampleType: "u1"}
	wantRefusal(t, "text", strings.Repeat("123\n", 30), o, "leave out Options.SampleType")
	wantRefusal(t, "NumPy", npy("|u1", "2,", "ab"), o, "Leave out Options.SampleType")
	wantRefusal(t, "a key", rawKey, Options{SampleType: "u1"}, "their width is not given")
}

func TestByteOrderWhereBothFit(t *testing.T) {
	whole, low := Options{SampleWidth: 16, Signed: true}, Options{SampleWidth: 16, Signed: true, KeepBits: 4}
	for name, numbers := range map[string][]int64{
		"noise": signal(0, 0, 0, 40), "hum": signal(0, 20000, 0.05, 0), "faint noise": signal(5000, 0, 0, 1),
	} {
		for _, o := range []Options{whole, low} {
			o.Format = Raw
			checkSamples(t, name, packed(numbers, 2, false), o, numbers)
			wantRefusal(t, name, packed(numbers, 2, true), o, "Options.SampleType i2be")
			w, _ := NewSampleWriter(io.Discard, o)
			if err := w.WriteArray([]byte(packed(numbers, 2, true)), ""); !strings.Contains(fmt.Sprint(err), "i2be") {
				t.Errorf("a writer of %s with %+v gave %v", name, o, err)
			}
		}
	}

	// Neither order of these is smooth. Zeros that pad the numbers must not count as smoothness.
	var padded []int64
	for _, n := range randomSamples(rand.New(rand.NewPCG(1, 2)), 3000, Options{SampleWidth: 8, Signed: true}) {
		padded = append(padded, n<<8)
	}
	for name, numbers := range map[string][]int64{"a fast tone": signal(0, 30000, 2, 12), "padded": padded} {
		checkSamples(t, name, packed(numbers, 2, false), whole, numbers)
		wantRefusal(t, name, packed(numbers, 2, true), low, "Options.SampleType")
	}
	wantRefusal(t, "padded", packed(padded, 2, true), Options{SampleWidth: 8, SampleStep: 256}, "Options.SampleType")
}

// Whatever its mean, a converter's noise is read, or the error says how to read it.
func TestBinarySamplesThatLookLikeText(t *testing.T) {
	o := Options{SampleWidth: 12}
	checkSamples(t, "noise", packed(signal(2600, 0, 0, 10), 2, false), o, signal(2600, 0, 0, 10))
	for mean := 50.0; mean < 4000; mean += 13 {
		numbers := signal(mean, 0, 0, 10)[:500]
		if _, _, err := read(t, packed(numbers, 2, false), o); err != nil {
			wantRefusal(t, fmt.Sprint("mean ", mean), packed(numbers, 2, false), o, "Options.Format raw")
		} else {
			checkSamples(t, fmt.Sprint("mean ", mean), packed(numbers, 2, false), o, numbers)
		}
	}
	for _, text := range []string{"a\nf\n3\n", "\x1b[1m123456789\x1b[0m\n", "1234567\x00"} {
		for _, width := range []int{8, 12, 15, 16} {
			wantRefusal(t, text, strings.Repeat(text, 100), Options{SampleWidth: width}, "")
		}
	}
}

func TestAdviceOnOtherLayouts(t *testing.T) {
	noise := signal(1<<23, 0, 0, 1<<20)
	wantRefusal(t, "24 bits", packed(noise, 3, false), Options{SampleWidth: 24}, "Options.SampleType")
	wantRefusal(t, "packed bits", rawKey, Options{SampleWidth: 1}, "Packed bits")
	wantRefusal(t, "bare hex", asText(noise, "%x", "\n"), Options{SampleWidth: 24}, "write 0x before each")
	wantRefusal(t, "rare hex", strings.Repeat("123\n", 99)+"12c\n", Options{SampleWidth: 12}, "write 0x before each")
}

func TestAWriterGivesNothingOfAShortCoarseGrid(t *testing.T) {
	var out bytes.Buffer
	w, _ := NewSampleWriter(&out, Options{SampleWidth: 16, SampleStep: 1.0 / 137})
	err := w.WriteArray([]byte(asBinary[float64](signal(0, 0, 0, 1.5)[:200], little)), "<f8")
	if !strings.Contains(fmt.Sprint(err), "coarser grid") || out.Len() > 0 {
		t.Errorf("%d bytes, and %v", out.Len(), err)
	}
}

// The seed is cut from the samples as binary numbers, and the stream gets them in another form.
func TestAStreamRefusesASeedCutFromItsSamples(t *testing.T) {
	plan, _ := amplify.NewStreamPlan(4000, amplify.EntropyRate(0.8))
	for _, o := range []Options{
		{SampleWidth: 8, KeepBits: 4}, {SampleWidth: 8, Signed: true}, {SampleWidth: 24},
		{SampleWidth: 16, KeepBits: 5, LSBFirst: true}, {SampleWidth: 32, Signed: true, KeepBits: 7},
		{SampleWidth: 16, Signed: true, SampleStep: 1, KeepBits: 6},
	} {
		numbers := randomSamples(rand.New(rand.NewPCG(1, 2)), 5000, o)
		feeds := map[string]func(io.Writer) error{
			"text": func(w io.Writer) error {
				_, _, err := Stream(w, strings.NewReader(asText(numbers, "%d", "\n")), o)
				return err
			},
			"arrays": func(w io.Writer) error {
				samples, _ := NewSampleWriter(w, o)
				return samples.WriteArray([]byte(packed(numbers, 8, false)), "i8")
			},
		}
		for name, feed := range feeds {
			for _, bigEndian := range []bool{false, true} {
				var out bytes.Buffer
				seed := []byte(packed(numbers, o.SampleWidth/8, bigEndian))[101:601]
				stream, _ := plan.NewStream(t.Context(), &out, seed)
				err := feed(stream)
				stream.Close()
				if !strings.Contains(fmt.Sprint(err), "holds bytes of the key") || out.Len() > 0 {
					t.Errorf("%s with %+v gave %d bytes, and %v", name, o, out.Len(), err)
				}
			}
		}
	}
}
