package keyfile

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// rows writes a line for each bit of rawKey. %[1]d is its index, %[2]c the bit and %[3]s a basis.
func rows(format string) string {
	var b strings.Builder
	for i, bit := range eachBit("0", "1", "") {
		fmt.Fprintf(&b, format+"%.0[3]s", i, bit, "x+"[i*i/3%2:][:1])
	}
	return b.String()
}

// rowsOfBytes writes a line for each 10 bytes of rawKey.
func rowsOfBytes(line func(i int, hex string) string) string {
	var b strings.Builder
	for i := range 25 {
		b.WriteString(line(i, eachByte(rawKey[10*i:][:10], "%02x", " ")) + "\n")
	}
	return b.String()
}

func records(descr, shape, data string) string {
	return strings.Replace(npy(strings.Repeat("?", len(descr)-2), shape, data),
		"'"+strings.Repeat("?", len(descr)-2)+"'", descr, 1)
}

type choice struct {
	contents string
	o        Options
}

// choices are files that give rawKey with their options.
func choices() map[string]choice {
	bits := eachBit("0", "1", ", ")
	bitBytes := eachBit("\x00", "\x01", "")
	sevens := strings.Repeat("\x07", 2000)
	bit, second, bytes := Options{Column: "bit"}, Options{Column: "2"}, Options{SampleWidth: 8}
	return map[string]choice{
		"by name":                  {"time,bit\n" + rows("%d.5,%c\n"), bit},
		"by number":                {"time,bit\n" + rows("%d.5,%c\n"), second},
		"no header":                {rows("%d,%c\n"), second},
		"bases":                    {rows("%[3]s,%[2]c\n"), second},
		"named bases":              {"basis,bit\n" + rows("%[3]s,%[2]c\n"), second},
		"settings":                 {"Model,Q7\nRate,100\nSeen on Monday\n,\ntime,bit\n" + rows("%d,%c\n"), bit},
		"decimal commas":           {"sep=;\r\nZeit;bit;\r\n" + rows("%d,5;%c;\r\n") + ";;\r\n", bit},
		"tabs":                     {"time stamp\tbit\tnote\n" + rows("%d\t%c\t\n"), bit},
		"quotes":                   {"\"a, b\",\"bit\"\n" + rows("\"%d, 5\",\"%c\"\n"), bit},
		"savetxt":                  {"# time bit\n" + rows("%d.0e+00  %c.000e+00\n"), bit},
		"pandas":                   {",0\n" + rows("%d,%c\n"), second},
		"a printed matrix":         {"[" + rows(" [%d %c]\n") + "]", second},
		"comments":                 {"time, bit\n# start\n" + rows("%d, %c # a, b\n"), bit},
		"a shorter column":         {"time,bit\n" + rows("%d,%c\n") + "2000,\n2001,\n", bit},
		"a name with accent":       {"temps,clé\n" + rows("%d,%c\n"), Options{Column: "clé"}},
		"a name like hex":          {"a,b\n" + rows("%d,%c\n"), Options{Column: "b"}},
		"UTF-16":                   {wide("time\tbit\r\n"+rows("%d\t%c\r\n"), binary.LittleEndian), bit},
		"units":                    {"Time,Bit\n(s),(raw)\n" + rows("%d,%c\n"), bit},
		"a typo in another column": {"time,bit\nabout " + rows("%d,%c\n"), second},
		"no units":                 {"time,bit\n-,-\n" + rows("%d,%c\n"), bit},
		"a wide header":            {"X,bit,Start,Step,\nSequence,Volt,-1e-3,2e-6\n" + rows("%d,%c,\n"), bit},
		"plus signs":               {eachByte(rawKey, "+%d.000", "\n"), bytes},
		"a list beside an ID":      {`{"id": "550e8400-e29b-41d4-a716-446655440000", "a": [` + bits + `]}`, Options{}},
		"one column":               {"bit\n" + rows("%[2]c\n"), bit},
		"hex in a table": {
			rowsOfBytes(func(i int, hex string) string { return fmt.Sprintf("09:15:%02d,%s", i, hex) }), second,
		},
		"samples in a table": {"t,V\n" + eachByte(rawKey, "0.5,%d", "\n"), Options{Column: "V", SampleWidth: 8}},

		"one of two lists": {`{"basis": [1, 0], "bit": [` + bits + `]}`, bit},
		"a list by number": {`{"basis": [1, 0], "bit": [` + bits + `]}`, second},
		"after a long list": {
			`{"basis": [` + strings.Repeat("1, ", 400_000) + `0], "bit": [` + bits + `]}`, bit,
		},
		"JSON records": {"[" + strings.TrimSuffix(rows(`{"t": %d, "bit": %c},`), ",") + "]", bit},
		"a path":       {`{"bob": {"key": "00"}, "alice": {"key": "` + hexKey + `"}}`, Options{Column: "alice.key"}},
		"base64 field": {`{"id": 7, "key": "` + base64Key + `"}`, Options{Column: "key"}},
		"ETSI in hex":  {`{"keys": [{"key": "` + hexKey + `"}]}`, Options{Column: "key"}},
		"JSON bytes":   {`{"length": 250, "data": [` + eachByte(rawKey, "%d", ",") + `]}`, bytes},

		"a matrix": {npy("|u1", "2000, 3", eachBit("\x07\x00\x07", "\x07\x01\x07", "")), second},
		"Fortran order": {
			strings.Replace(npy("|u1", "2000, 3", sevens+bitBytes+sevens), "False", "True ", 1), second,
		},
		"NumPy records": {
			records("[('t', '<u2'), ('bit', '|b1'), ('v', '|i1')]", "2000,", eachBit("tt\x00v", "tt\x01v", "")), bit,
		},

		"samples with a title": {"V\n" + eachByte(rawKey, "%d", "\n"), bytes},
		"printed samples":      {"array([" + eachByte(rawKey, "%3d", ", ") + "], dtype=uint8)", bytes},
		"a header":             {"QRNG 7\x00\x00" + rawKey, Options{SkipBytes: 8}},
		"a header before text": {"\xff\x00\x01" + hexKey, Options{SkipBytes: 3}},
		"a long header":        {strings.Repeat("x", 300_000) + rawKey, Options{SkipBytes: 300_000}},
	}
}

func TestChoicesGiveTheKey(t *testing.T) {
	for name, c := range choices() {
		got, key, err := read(t, c.contents, c.o)
		if err != nil || got != rawKey || key.Bits != 2000 || key.Warning != "" {
			t.Errorf("%s is misread: %v", name, err)
			continue
		}
		c.o.Format = key.Format // as a ledger reads it again
		if got, _, err := read(t, c.contents, c.o); err != nil || got != rawKey {
			t.Errorf("%s is misread as %s: %v", name, key.Format, err)
		}
	}
}

// sampleFiles writes the same numbers in each way that can hold them.
func sampleFiles(values []uint64, width int) map[string]string {
	text := func(format func(uint64) string, separator string) string {
		var parts []string
		for _, v := range values {
			parts = append(parts, format(v))
		}
		return strings.Join(parts, separator)
	}
	decimal := func(v uint64) string { return strconv.FormatUint(v, 10) }
	packed := func(order binary.ByteOrder, convert func(uint64) any) string {
		return text(func(v uint64) string {
			b, _ := binary.Append(nil, order, convert(v))
			return string(b)
		}, "")
	}
	shape := fmt.Sprint(len(values), ",")
	files := map[string]string{
		"lines":  text(decimal, "\r\n"),
		"a list": "[" + text(decimal, ", ") + "]",
		"JSON":   `{"data": [` + text(decimal, ",") + "]}",
		">u8":    npy(">u8", shape, packed(binary.BigEndian, func(v uint64) any { return v })),
		"tofile": packed(binary.LittleEndian, func(v uint64) any { return v }),
	}
	if width <= 52 {
		files["savetxt"] = text(func(v uint64) string { return fmt.Sprintf("%.18e", float64(v)) }, "\n")
		files["tofile of floats"] = packed(binary.LittleEndian, func(v uint64) any { return float64(v) })
		files["<f8"] = npy("<f8", shape, packed(binary.LittleEndian, func(v uint64) any { return float64(v) }))
	}
	if width <= 15 {
		files["<f4"] = npy("<f4", shape, packed(binary.LittleEndian, func(v uint64) any { return float32(v) }))
		files["<i2"] = npy("<i2", shape, packed(binary.LittleEndian, func(v uint64) any { return int16(v) }))
		files["tofile, big-endian"] = packed(binary.BigEndian, func(v uint64) any { return uint16(v) })
	}
	return files
}

func TestSamplesOfEveryWidth(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for width := 1; width <= 64; width++ {
		if testing.Short() && width%12 != 0 {
			continue
		}
		values := make([]uint64, 100+rng.IntN(100))
		var highFirst, lowFirst string
		for i := range values {
			values[i] = rng.Uint64() >> (64 - width)
			highFirst += fmt.Sprintf("%0*b", width, values[i])
			for bit := range width {
				lowFirst += fmt.Sprint(values[i] >> bit & 1)
			}
		}
		o, want := Options{SampleWidth: width, LSBFirst: width%3 == 0}, highFirst
		if o.LSBFirst {
			want = lowFirst
		}
		for name, contents := range sampleFiles(values, width) {
			o.Format = Auto
			if strings.HasPrefix(name, "tofile") && width <= 8 {
				o.Format = Raw // since it may pass for UTF-16
			}
			got, key, err := read(t, contents, o)
			if err != nil || eachByte(got, "%08b", "")[:key.Bits] != want {
				t.Errorf("%s of width %d is misread: %v", name, width, err)
			}
		}
		if width == 64 {
			break
		}
		values[70] = 1 << width
		for name, contents := range sampleFiles(values, width) {
			_, _, err := read(t, contents, Options{SampleWidth: width})
			if !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), fmt.Sprintf("from 0 to 2^%d-1", width)) {
				t.Errorf("%s with a number beyond width %d: %v", name, width, err)
			}
		}
	}
}

// Each refusal has its cause. Where it names an option, that option gives the key.
func TestRefusalsNameWhatHelps(t *testing.T) {
	table := "time,bit\n" + rows("%d.5,%c\n")
	bits := eachBit("0", "1", ", ")
	stamped := func(format string) string {
		return rowsOfBytes(func(i int, hex string) string { return fmt.Sprintf(format, i, hex) })
	}
	bigMAT, _ := binary.Append(nil, binary.BigEndian, []uint32{1050, 1, 250, 0, 2})
	bit, bytes := Options{Column: "bit"}, Options{SampleWidth: 8}
	for _, c := range []struct {
		contents string
		o        Options
		cause    string
		helps    Options
	}{
		{contents: table, cause: "1 (time), 2 (bit)", helps: bit},
		{contents: "basis,bit\n" + rows("%[3]s,%[2]c\n"), cause: "1 (basis), 2 (bit)", helps: bit},
		{contents: table, o: Options{Column: "key"}, cause: `no column "key", only 1 (time), 2 (bit)`, helps: bit},
		{contents: table, o: Options{Column: "0"}, cause: `no column "0"`, helps: bit},
		{contents: table, o: Options{Column: "3"}, cause: `no column "3"`, helps: bit},
		{contents: "bit,bit\n" + rows("%d,%c\n"), o: bit, cause: "several columns named", helps: Options{Column: "2"}},
		{contents: table + "5,\n6,1\n", o: bit, cause: "line 2002 is empty"},
		{contents: "time,bit\n", o: bit, cause: "no rows"},
		{contents: "time,bit\n" + rows("%d,%.0[3]s\n"), o: bit, cause: "column bit: it is empty"},
		{contents: table + "5,1,1\n", o: bit, cause: "line 2002 has 3"},
		{contents: table + "5,#N/A\n", o: bit, cause: "at line 2002"},
		{contents: "time,bit\n0,NaN\n" + rows("%d,%c\n"), o: bit, cause: "at line 2:"},
		{contents: "time,bit\n0,O\n" + rows("%d,%c\n"), o: bit, cause: "at line 2:"},
		{contents: "time;bit\n" + rows("%d;%c,0\n"), o: bit, cause: "decimal comma"},
		{contents: rawKey, o: bit, cause: "no columns. Leave out Options.Column"},

		{contents: eachByte(rawKey, "%d", "\n"), cause: "only decimal digits", helps: bytes},
		{contents: `{"data": [` + eachByte(rawKey, "%d", ",") + `]}`, cause: "only decimal digits", helps: bytes},
		{contents: npy("<u2", "250,", wide(eachByte(rawKey, "%c", ""), binary.LittleEndian)), helps: bytes},
		{contents: eachByte(rawKey, "%d", "\n"), o: Options{SampleWidth: 7}, cause: "0 to 2^7-1", helps: bytes},
		{contents: eachByte(rawKey, "7,%d", "\n"), o: bytes, helps: Options{Column: "2", SampleWidth: 8}},
		{contents: eachByte(rawKey, "%d", "\n") + "\n-1", o: bytes, cause: "line 251"},
		{contents: eachByte(rawKey, "%d", "\n") + "\n1.5", o: bytes, cause: "line 251"},
		{contents: eachByte(rawKey, "%d", "\n") + "\n1e-1", o: bytes, cause: "line 251"},
		{contents: "1\n2\n18446744073709551616", o: Options{SampleWidth: 64}, cause: "line 3"},
		{contents: "1\n2\n" + strings.Repeat("0", 60), o: bytes, cause: "line 3"},
		{contents: npy("|i1", "250,", rawKey), o: bytes, cause: "number 2 is not"},
		{contents: npy("<f4", "1,", "\x00\x00\x00\x3f"), o: bytes, cause: "number 1 is not"},
		{contents: hexKey, o: Options{Format: Hex, SampleWidth: 8}, cause: "no samples"},
		{contents: strings.Repeat("\"2,747\"\n812\n", 20), o: Options{SampleWidth: 12}, cause: "thousands"},
		{contents: eachBit("\x05\x00", "\xf0\xff", ""), o: bytes, cause: "Signed samples"},
		{contents: eachBit("\x00\x00\xa0\x40", "\x00\x00\xa0\xc0", ""), o: bytes, cause: "32-bit float"},
		{contents: base64.StdEncoding.EncodeToString([]byte(npy("|u1", "250,", rawKey))), cause: "NumPy"},
		{contents: hex.EncodeToString([]byte(sampleFile("refuse-compressed.gz"))), cause: "hex of compressed"},
		{contents: "\x5d\x00\x00\x80\x00" + strings.Repeat("\xff", 8) + rawKey, cause: "compressed"},
		{
			contents: rowsOfBytes(func(i int, hex string) string { return "550e8400-e29b-41d4-a716," + hex }),
			helps:    Options{Column: "2"},
		},
		{contents: rawKey, o: Options{SampleWidth: 65}, cause: "from 1 to 64"},
		{contents: rawKey, o: Options{SkipBytes: 250}, cause: "nothing is left"},
		{contents: rawKey, o: Options{SkipBytes: -1}, cause: "negative"},

		{contents: `{"basis": [1], "bit": [` + bits + `]}`, cause: "1 (basis), 2 (bit)", helps: bit},
		{contents: `{"bit": [` + bits + `],` + strings.Repeat(" ", 70_000) + `"z": [1]}`, cause: "2 (z)", helps: bit},
		{contents: `{"bit": "` + hexKey + `"}`, cause: "no list", helps: bit},
		{contents: `{"bit": [` + bits + `], "bit": [1]}`, cause: "there twice"},
		{contents: `{"bit": "` + hexKey + `", "bases": [1, 0]}`, cause: "several lists or long strings", helps: bit},
		{contents: `{"bases": [` + strings.Repeat("1,", 40_000) + `0], "bit": "` + base64Key + `"}`, helps: bit},
		{contents: `{"bases": [1, 0], "key": "c0:ff:ee"}`, cause: "several lists or long strings"},
		{contents: `{"bit": [` + bits + `, null]}`, cause: "at value 2001"},
		{contents: `{"bit": [[0, 1], [1, 1]]}`, cause: "list of lists"},
		{contents: `{"bit": [` + bits, o: bit, cause: "cut short"},
		{contents: `{"x": {"bit": [1]}, "y": {"bit": [0]}}`, o: bit, cause: "1 (x.bit), 2 (y.bit)"},
		{contents: `{"x": [1]}`, o: bit, cause: `no value in a field "bit"`},
		{contents: records("[('t', '|u1'), ('bit', '|b1')]", "2000,", eachBit("t\x00", "t\x01", "")), helps: bit},
		{contents: npy("|u1", "126, 2", rawKey), o: Options{Column: "1"}, cause: "cut short"},
		{contents: npy("|u1", "124, 2", rawKey), o: Options{Column: "1"}, cause: "more after"},
		{contents: npy("|u1", "250,", rawKey), o: Options{Column: "2"}, cause: "shape (250,)"},

		{contents: stamped("09:15:%02d %s"), cause: "a time or a counter"},
		{contents: stamped("09:15:%02d %s")[:2*39], cause: "a time or a counter"},
		{contents: stamped("%[2]s 12-%02[1]d"), cause: "a time or a counter"},
		{contents: stamped("%02x: %s"), cause: "a time or a counter"},
		{contents: stamped("%02d %s"), cause: "a time or a counter"},
		{contents: ":10010000214601360121470136007EFE09D2190140\n:00000001FF\n", cause: "Intel HEX"},
		{contents: "memory_initialization_radix=16;\nmemory_initialization_vector=\n" + hexKey, cause: "FPGA"},
		{contents: "\x80\x03}q\x00X\x03\x00\x00\x00keyq\x01C\xfa" + rawKey + "q\x02s.", cause: "pickle"},
		{contents: "\x80\x02U\xfa" + rawKey + "q\x01.", cause: "pickle"},
		{contents: "]q\x00(" + eachBit("K\x00", "K\x01", "") + "e.", cause: "pickle"},
		{contents: string(bigMAT) + "k\x00" + rawKey, cause: "MAT"},
	} {
		_, _, err := read(t, c.contents, c.o)
		if !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%.50q with %+v gave %v, want %q", c.contents, c.o, err, c.cause)
			continue
		}
		option := "Options.SampleWidth"
		if c.helps.Column != "" {
			option = "Options.Column"
		} else if c.helps.SampleWidth == 0 {
			continue
		}
		if got, _, helpedErr := read(t, c.contents, c.helps); !strings.Contains(err.Error(), option) || got != rawKey {
			t.Errorf("%.50q gave %v, and then %v", c.contents, err, helpedErr)
		}
	}
}

func TestWarnings(t *testing.T) {
	twelveBits := []byte(strings.Repeat(rawKey, 3))
	for i := 1; i < len(twelveBits); i += 2 {
		twelveBits[i] &= 15
	}
	for contents, want := range map[string]string{
		"\x07\x00\x00\x00abcd\x01\x00\x00\x00\x00\x04\x00\x00" + rawKey: "Options.SkipBytes",
		"QRNG model 7, serial number 1234567\n" + rawKey:                "Options.SkipBytes",
		"device Quantis\nrate 4M\n" + rawKey:                            "Options.SkipBytes",
		rawKey + "Capture complete. 250 bytes written.":                 "its end is text",
		string(twelveBits):                                     "Options.SampleWidth",
		npy("|u1", "2, 125", rawKey):                           "all 2 of its rows",
		eachBit("0", "1", " ") + "\n" + eachBit("1", "0", " "): "all 2 of its rows",
		"[" + eachBit("[0, 1]", "[1, 1]", ", ") + "]":          "nested lists",
		"bit\n":                      "a column's name",
		"\ufeffbit\r\n":              "a column's name",
		npy("|u1", "125, 2", rawKey): "all 2 columns",
	} {
		if _, key, err := read(t, contents, Options{}); err != nil || !strings.Contains(key.Warning, want) {
			t.Errorf("%.40q gave %+v, %v", contents, key, err)
		}
	}
	biased := []byte(rawKey + rawKey)
	for i := range biased {
		biased[i] &= rawKey[(i+1)%250] & rawKey[(i+2)%250] & rawKey[(i+3)%250]
	}
	for _, contents := range []string{rawKey, string(biased), npy("|u1", "25, 10", rawKey)} {
		if _, key, err := read(t, contents, Options{}); err != nil || key.Warning != "" {
			t.Errorf("%.40q gave %+v, %v", contents, key, err)
		}
	}
}

func TestShapeIsDescribed(t *testing.T) {
	for _, shape := range []string{"250,", "25, 10", "5, 5, 10"} {
		_, key, err := read(t, npy("|u1", shape, rawKey), Options{})
		if err != nil || !strings.Contains(key.Description, "shape ("+shape+")") {
			t.Errorf("(%s) gave %+v, %v", shape, key, err)
		}
	}
}

// A column's name may be quoted, but a first row of data must not pass for names.
func TestErrorsShowNoCellOfData(t *testing.T) {
	for _, cell := range []string{hexKey[:8], hexKey[:64], base64Key[:44]} {
		for _, contents := range []string{
			"first," + cell + "\n" + strings.Repeat("1,"+cell+"\n", 9),
			`{"` + cell + `": [1], "x": [0]}`,
		} {
			_, _, err := read(t, contents, Options{Column: "none"})
			if err == nil || strings.Contains(err.Error(), cell[:8]) {
				t.Errorf("%.40q gave %v", contents, err)
			}
		}
	}
}

func TestAColumnIsNotHeldBack(t *testing.T) {
	const copies = 40 // enough to fill the sample
	in, source := io.Pipe()
	sink, out := io.Pipe()
	defer source.Close()
	go Stream(out, in, Options{Column: "2", Format: Bits})
	go source.Write([]byte(strings.Repeat(rows("%d,%c\n"), copies)))
	got := make([]byte, copies*len(rawKey))
	io.ReadFull(sink, got)
	if string(got) != strings.Repeat(rawKey, copies) {
		t.Error("the key is misread")
	}
}

func TestFilesFromLabs(t *testing.T) {
	for name, o := range map[string]Options{
		"title-blank-row.csv": {},
		"bits-in-object.json": {},
		"two-columns.csv":     {Column: "bit"},
		"decimal-bytes.txt":   {SampleWidth: 8},
		"bytes.json":          {SampleWidth: 8},
		"header16.bin":        {SkipBytes: 16},
	} {
		if got, _, err := read(t, sampleFile("lab/"+name), o); got != sampleFile("lab/expected-1024.bin") {
			t.Errorf("%s is misread: %v", name, err)
		}
	}
	var want string
	for _, number := range strings.Fields(sampleFile("lab/adc12.txt")) {
		n, _ := strconv.Atoi(number)
		want += fmt.Sprintf("%012b", n)
	}
	for _, name := range []string{"adc12.txt", "adc12.npy"} {
		got, _, err := read(t, sampleFile("lab/"+name), Options{SampleWidth: 12})
		if eachByte(got, "%08b", "") != want {
			t.Errorf("%s is misread: %v", name, err)
		}
	}
	_, _, err := read(t, sampleFile("lab/adc8-low.bin"), Options{})
	if err == nil || !strings.Contains(err.Error(), "Options.Format raw") {
		t.Errorf("printable samples gave %v", err)
	}
}
