package blockfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
)

var (
	withVacuum = []float64{0.5, 0.1, 0}
	allLit     = []float64{0.5, 0.1, 0.001}
	fourStates = Table{Bits: []uint8{0, 1, 0, 1}, Bases: []uint8{0, 0, 1, 1}}
)

func read(text string, intensities []float64) (Table, error) {
	return ReadDetections(strings.NewReader(text), intensities)
}

func wantTable(t *testing.T, text string, intensities []float64, want Table) {
	t.Helper()
	got, err := read(text, intensities)
	got.HasIntensity = want.HasIntensity
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%.200q gives %.200s, %v", text, fmt.Sprint(got), err)
	}
}

var goodTexts = []string{
	"bit,basis\n0,Z\n1,Z\n0,X\n1,X\n",
	"Basis;BIT\r\nz;0\r\nZ;1\r\nx;0\r\nX;1",
	"\ufeffbit\tbasis\r0\t+\r1\t+\r0\tx\r1\tX\r",
	"state\nH\nv\nD\na\n\n",
	"t|State|intensity\n1|h|?\n2|V|\n3|d|7\n4|A|7\n",
	"# bit basis\n0.0e+00 0.0e+00\n1.0e+00 0.0e+00\n0.0 1.0\n  1   1\n",
	"Alice state log\nchannel,1\n\n\"bit\",\"basis\"\n# the state is good\n\"0\",Z # first\n1, Z\n\n0,X\n1,X\n,\n",
	",bit,basis,note,\n0,0,0,\"a, #b\",\n1,1,0,é\n2,0,1,,\n3,1,1,c,\n",
}

func TestTextInEveryLayout(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	for _, text := range goodTexts {
		wantTable(t, text, nil, fourStates)
		wantTable(t, must(utf16.String(text)), nil, fourStates)
	}
}

func TestDamageIsRefusedWithItsLine(t *testing.T) {
	for text, cause := range map[string]string{
		"":                                   "no rows",
		"bit,basis\n":                        "no rows",
		"0,Z\n1,X\n":                         "neither the columns",
		"bit,time\n0,1\n":                    "line 1: it has only one",
		"#\nbit,state\n0,H\n":                "line 2: it has both",
		"basis,state\nZ,H\n":                 "line 1: it has both",
		"bit,basis,Bit\n0,Z,0\n":             "several columns are named bit",
		"0,Z\nbit,basis\n0,Z\n":              "line 1 looks like a row",
		"bit,basis\n0,Z\nbit,basis\n0,Z\n":   "line 3: the bit",
		"bit,basis\nSECRET,Z\n0,Z\n":         "line 2: the bit",
		"bit,basis\n2,Z\n":                   "line 2: the bit",
		"bit,basis\n-1,Z\n":                  "line 2: the bit",
		"bit,basis\n10,Z\n":                  "line 2: the bit",
		"bit,basis\n0,Z\n#N/A,Z\n":           "line 3: the bit",
		"bit,basis\n0,SECRET\n":              "line 2: the basis is none",
		"bit,basis\n0,Z\n0,X\n0,+\n":         "line 4: the basis is in another",
		"bit,basis\n0,x\n0,0\n":              "line 3: the basis is in another",
		"bit,basis,t\n0,Z,1\n0,Z\n":          "line 3: the header has 3 cells, and the row has 2",
		"bit,basis\n0,Z\n0,Z,1\n":            "line 3: the header has 2 cells, and the row has 3",
		"bit,basis\n0,Z\n,\n0,Z\n":           "line 3: the row is empty",
		"bit,basis,t\n0,Z,\"a\n0,Z,b\"\n":    "line 2: a quotation mark",
		"state\nH\n\nV\n":                    "line 3: the row is empty",
		"state\nH\n\"\"\nV\n":                "line 3: the row is empty",
		"state\nH\nR\n":                      "line 3: the state",
		"state,pulse\nH,5\nH,5\n":            "line 3: the pulse is not greater",
		"state,pulse\nH,1.5\n":               "line 2: the pulse is not a whole",
		"state,pulse\nH,\n":                  "line 2: the pulse is not a whole",
		"state,pulse\nH,9223372036854775808": "line 2: the pulse is not a whole",
		strings.Repeat("\x00\xfe\x81", 50):   "binary data",

		"state,t\nH," + strings.Repeat("a ", 1<<16): "line 2: it has more than",
	} {
		_, err := read(text, nil)
		wantError(t, err, 2, cause)
		if err != nil && (strings.Contains(err.Error(), "SECRET") || !diag.HasAdvice(err)) {
			t.Errorf("%v quotes a cell, or has no advice", err)
		}
	}
}

func TestIntensities(t *testing.T) {
	for _, c := range []struct {
		stated []float64
		cells  string
		want   []uint8
		cause  string
	}{
		{withVacuum, "0 0.5 1e-1 0,1 0.100000001 0.0", []uint8{2, 0, 1, 1, 1, 2}, ""},
		{[]float64{0, 0.1, 0.5}, "0 0.5", []uint8{2, 0}, ""},
		{withVacuum, "Vacuum signal DECOY", []uint8{2, 0, 1}, ""},
		{[]float64{0.5, 0}, "vacuum signal", []uint8{1, 0}, ""},
		{allLit, "2 0 1.0", []uint8{2, 0, 1}, ""},
		{withVacuum, "0 1 2", nil, "line 3: the intensity is none"},
		{withVacuum, "0.5 0.1001", nil, "line 3: the intensity is none"},
		{[]float64{1, 0.1}, "1 0", nil, "line 3: the intensity is none"},
		{[]float64{0.1, 0.5}, "0 1", nil, "line 2: the intensity is none"},
		{[]float64{0.5, 0.1}, "signal vacuum", nil, "line 3: the intensity is none"},
		{allLit, "0.5 0", nil, "line 3: the intensities mix"},
		{allLit, "1 2", nil, "may count from 1"},
		{[]float64{0.5, 0.5}, "0.5", nil, "must be different"},
		{[]float64{0.5}, "0.5", nil, "two or three"},
	} {
		got, err := read("state;intensity\nH;"+strings.ReplaceAll(c.cells, " ", "\nH;"), c.stated)
		if c.want == nil {
			wantError(t, err, 2, c.cause)
		} else if !slices.Equal(got.Intensities, c.want) {
			t.Errorf("%s: %v, %v", c.cells, got.Intensities, err)
		}
	}
}

// testdata/records.py wrote the files.
func TestNumPyRecords(t *testing.T) {
	want := fourStates
	want.Intensities, want.Pulses = []uint8{0, 1, 2, 0}, []int64{0, 49, 300, 1 << 40}
	for _, name := range []string{"packed", "aligned", "floats", "states"} {
		file := string(must(os.ReadFile("testdata/" + name + ".npy")))
		wantTable(t, file, withVacuum, want)
		_, err := read(file[:len(file)-1], nil)
		wantError(t, err, 2, "cut short after 3 of its 4 records")
		_, err = read(file+"\x00", nil)
		wantError(t, err, 2, "more after")
	}
	for name, cause := range map[string]string{
		"matrix": "not a list of plain records", "nested": "not a list of plain records",
		"pairs": "its field bit", "foreign": "record 2: the state",
	} {
		_, err := read(string(must(os.ReadFile("testdata/"+name+".npy"))), nil)
		wantError(t, err, 2, cause)
	}
}

// generated returns a table and its text. format takes the pulse, bit, basis and intensity.
func generated(rows int, header, format string) (Table, []byte) {
	var t Table
	text := []byte(header)
	for i := range rows {
		bit, basis, intensity := rand.N[uint8](2), rand.N[uint8](2), rand.N[uint8](3)
		pulse := int64(10*i + rand.N(10))
		t.Bits, t.Bases = append(t.Bits, bit), append(t.Bases, basis)
		t.Intensities, t.Pulses, t.HasIntensity = append(t.Intensities, intensity), append(t.Pulses, pulse), true
		text = fmt.Appendf(text, format, pulse, bit, "ZX"[basis], withVacuum[intensity])
	}
	return t, text
}

const allColumns = "pulse,bit,basis,intensity\n"

func TestLongTablesCrossBuffers(t *testing.T) {
	for _, format := range []string{"%d,%d,%c,%g\n", "%d, %d,\"%c\",%e\r\n"} {
		want, text := generated(50_000, allColumns, format)
		wantTable(t, string(text), withVacuum, want)
		got, err := ReadDetections(iotest.OneByteReader(bytes.NewReader(text)), withVacuum)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Error("one byte at a time: ", err)
		}
		_, err = read(string(text)+"9999999,2,Z,0\n", nil)
		wantError(t, err, 2, "line 50002: the bit")
	}
}

func TestAFailedReadIsNotTheEnd(t *testing.T) {
	_, text := generated(50_000, allColumns, "%d,%d,%c,%g\n")
	_, err := ReadDetections(io.MultiReader(bytes.NewReader(text), iotest.ErrReader(io.ErrClosedPipe)), nil)
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Error(err)
	}
}

func TestRowsAreLimited(t *testing.T) {
	b := builder{maxRows: 5000}
	err := b.read(scan.NewWindow(strings.NewReader("state\n" + strings.Repeat("H\n", 5001))))
	wantError(t, err, 2, "line 5002: the table has more than 5000 rows")
}

func TestGrowingLeavesNoCopy(t *testing.T) {
	old := []uint8{1, 1}
	if grown := moved(old, 4); old[1] != 0 || grown[1] != 1 {
		t.Error(old, grown)
	}
}

func FuzzDetections(f *testing.F) {
	for _, text := range goodTexts {
		f.Add([]byte(text), false)
	}
	_, text := generated(5, allColumns, "%d,%d,%c,%g\n")
	f.Add(text, true)
	for _, name := range must(filepath.Glob("testdata/*.npy")) {
		f.Add(must(os.ReadFile(name)), true)
	}
	f.Fuzz(func(t *testing.T, file []byte, hasDecoys bool) {
		var stated []float64
		if hasDecoys {
			stated = withVacuum
		}
		got, err := read(string(file), stated)
		if err != nil {
			wantError(t, err, 2, "")
			return
		}
		rows := len(got.Bits)
		hasAllRows := len(got.Bases) == rows && (got.Pulses == nil || len(got.Pulses) == rows)
		hasIntensities := len(got.Intensities) == rows && slices.Max(got.Intensities) < 3
		isBinary := slices.Max(got.Bits)|slices.Max(got.Bases) < 2
		if !hasAllRows || hasIntensities != hasDecoys || !isBinary || !slices.IsSorted(got.Pulses) {
			t.Fatal(got)
		}
		// A space at the end of each line takes the reader off its fast path, and must change nothing.
		isPlainText := !bytes.ContainsFunc(file, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' })
		if isPlainText && len(file) < 1000 {
			wantTable(t, strings.ReplaceAll(string(file), "\n", " \n"), stated, got)
		}
	})
}

func BenchmarkDetections(b *testing.B) {
	const rows = 2_000_000
	for _, c := range []struct {
		name, header, format string
		stated               []float64
	}{
		{"two columns", "bit,basis\n", "%[2]d,%[3]c\n", nil},
		{"four columns", allColumns, "%d,%d,%c,%g\n", withVacuum},
		{"four quoted", allColumns, "%d,%d,\"%c\",%g\r\n", withVacuum},
	} {
		b.Run(c.name, func(b *testing.B) {
			_, text := generated(rows, c.header, c.format)
			for b.Loop() {
				must(ReadDetections(bytes.NewReader(text), c.stated))
			}
			b.ReportMetric(float64(b.N)*rows/1e6/b.Elapsed().Seconds(), "Mrows/s")
		})
	}
}
