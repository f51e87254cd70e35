package keyfile

import (
	"bytes"
	"compress/zlib"
	"encoding/base32"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/privamp/privamp/internal/sniff"
)

func sampleFile(name string) string {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		panic(err)
	}
	return string(data)
}

var rawKey = sampleFile("raw.bin")

// read decodes a file, and checks that a stream of it, in small pieces, gives the same.
func read(t testing.TB, contents string, o Options) (string, *Key, error) {
	path := filepath.Join(t.TempDir(), "key")
	os.WriteFile(path, []byte(contents), 0o600)
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	key, err := Read(file, o)
	if reflect.ValueOf(o).IsZero() && len(contents) >= sniff.MinText { // package otp must judge the file alike
		sample := []byte(contents[:min(len(contents), sniff.SampleBytes)])
		notRaw := sniff.CheckRaw(sample, len(sample) == len(contents))
		if isRaw := err == nil && key.Format == Raw && key.Warning == ""; isRaw != (notRaw == nil) {
			t.Errorf("Read gives %v, and CheckRaw %v", err, notRaw)
		}
	}
	if err != nil {
		return "", nil, err
	}
	defer key.Close()
	data, err := io.ReadAll(io.NewSectionReader(key, 0, (key.Bits+7)/8))
	var streamed strings.Builder
	if o.RawBytes == 0 {
		form, dropped, err := Stream(&streamed, iotest.HalfReader(strings.NewReader(contents)), o)
		if strings.HasPrefix(key.Warning, "its end") { // which a stream has not seen at first
			form.setDoubt(key.doubt)
		}
		sameBits := streamed.String() == string(data[:key.Bits/8]) && int64(dropped) == key.Bits%8
		if err != nil || form != key.Form || !sameBits {
			t.Errorf("as a stream it is %v, %v", form, err)
		}
	}
	return string(data), key, err
}

func eachByte(key, format, separator string) string {
	var parts []string
	for _, b := range []byte(key) {
		parts = append(parts, fmt.Sprintf(format, b))
	}
	return strings.Join(parts, separator)
}

func eachBit(zero, one, separator string) string {
	spell := strings.NewReplacer("0", zero+separator, "1", one+separator)
	return strings.TrimSuffix(spell.Replace(eachByte(rawKey, "%08b", "")), separator)
}

func wrap(text string, width int) string {
	return string(bytes.Join(slices.Collect(slices.Chunk([]byte(text), width)), []byte("\n"))) + "\n"
}

func wide(text string, order binary.ByteOrder) string {
	b, _ := binary.Append(nil, order, utf16.Encode([]rune(text)))
	return string(b)
}

func npy(descr, shape, data string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }\n", descr, shape)
	return sniff.NumPyMagic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header + data
}

var (
	hexKey    = hex.EncodeToString([]byte(rawKey))
	base64Key = base64.StdEncoding.EncodeToString([]byte(rawKey))
)

func goodForms() map[string]string {
	encode := func(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) }
	escapedKey := strings.NewReplacer("/", `\/`, "+", `\u002B`).Replace(base64Key)
	escapedJSON := `{"x":[1,{"keys":null}],"keys":[{"key":"` + escapedKey + `","key_ID":"\"a"}]}`
	sevenZeros := strings.Repeat("\x00", 7)
	forms := map[string]string{
		"hex with spaces":              eachByte(rawKey, "%02X", " "),
		"hex with dashes":              eachByte(rawKey, "%02X", "-"),
		"hex in odd lines":             wrap(hexKey, 75),
		"a C array":                    "{" + eachByte(rawKey, "0x%02x", ", ") + "};",
		"escapes":                      `b'` + eachByte(rawKey, `\x%02x`, "") + `'`,
		"hex after a title":            "Key for link 7\n\n" + wrap(hexKey, 64),
		"hex after a label":            "key = " + hexKey,
		"hex with colons and a label":  "key = " + eachByte(rawKey, "%02x", ":"),
		"hex after a time":             "Measurement start = 12:30:00\n" + wrap(hexKey, 64),
		"hex, old Mac":                 strings.ReplaceAll(wrap(hexKey, 64), "\n", "\r"),
		"hex with a BOM":               "\ufeff# ключ для линии семь\n" + hexKey + "\u00a0# end",
		"hex, code page":               "# cl\xe9 num\xe9ro 7\n" + hexKey,
		"hex, big UTF-16":              wide(hexKey, binary.BigEndian),
		"base64 in UTF-16":             wide("\ufeff# ключ\r\n"+base64Key+"\r\n", binary.LittleEndian),
		"base64 after a title":         "key\n" + wrap(base64Key, 64),
		"base64 after words":           "Shared key, 12 March:\n" + base64Key,
		"base64 after a label":         `KEY="` + base64Key + `"`,
		"base64 in odd lines":          wrap(base64Key, 70),
		"base64 key by key":            encode(rawKey[:125]) + "\n" + encode(rawKey[125:]),
		"base64 from Python":           "b'" + base64Key + "'",
		"bits in one run":              eachBit("0", "1", ""),
		"bits from print":              "[" + wrap(eachBit("0", "1", " "), 74) + "]",
		"bits from repr":               "array([" + eachBit("0", "1", ", ") + "], dtype=uint8)",
		"bits from NumPy 2":            "[" + eachBit("np.int64(0)", "np.int64(1)", ", ") + "]",
		"bits as floats":               "[" + eachBit("0.", "1.", " ") + "]",
		"bits as words":                "bit\r\n" + eachBit("FALSE", "TRUE", "\r\n"),
		"bits in quotes":               "sep=;\n\"x\"\n" + eachBit(`"0"`, `"1"`, "\n"),
		"bits with a comma after each": "bit,\n" + eachBit("0,", "1,", "\n"),
		"bits with exponents":          eachBit("0E+00", "1E+00", "\n"),
		"bits with a prefix":           eachByte(rawKey, "0b%08b", ","),
		"tofile of int64":              eachBit("\x00"+sevenZeros, "\x01"+sevenZeros, ""),
		"tofile of big int16":          eachBit("\x00\x00", "\x00\x01", ""),
		"tofile of float32":            eachBit("\x00\x00\x00\x00", "\x00\x00\x80\x3f", ""),
		"npy of bool":                  npy("|b1", "40, 50", eachBit("\x00", "\x01", "")),
		"npy of uint8 bits":            npy("|u1", "2000,", eachBit("\x00", "\x01", "")),
		"npy of big float16":           npy(">f2", "2000,", eachBit("\x00\x00", "\x3c\x00", "")),
		"bits after a blank row":       "Link report\n\"\"\nbit\n" + eachBit("0", "1", "\n"),
		"bits after blank rows":        "\"\"\nReport\n\"\"\n\"\"\nbit\n" + eachBit("0", "1", "\n"),
		"bits after empty cells":       "Report,\n,\nbit,\n" + eachBit("0,", "1,", "\n"),
		"hex after a blank row":        "Link report\n\"\"\n" + wrap(hexKey, 64),
		"hex in rows of bytes":         wrap(eachByte(rawKey, "%02x ", ""), 24),
		"bits in an object":            `{"n": 2000, "raw_key": [` + eachBit("0", "1", ", ") + `], "ok": true}`,
		"bits in a nested object":      `{"result": {"data": [` + eachBit("false", "true", ",\n") + `]}}`,
		"bits named keys":              `{"keys": [` + eachBit("0", "1", ",") + `]}`,
		"a list of hex":                `{"type": "hex", "data": [` + eachByte(rawKey, `"%02x"`, ",") + `]}`,
		"JSON with escapes":            escapedJSON,
	}
	names, _ := filepath.Glob("testdata/*.*")
	for _, path := range names {
		name := filepath.Base(path)
		if name != "seed.bin" && !strings.HasPrefix(name, "refuse") {
			forms[name] = sampleFile(name)
		}
	}
	return forms
}

func TestEveryFormGivesTheKey(t *testing.T) {
	mirrored := []byte(rawKey)
	for i := range mirrored {
		mirrored[i] = bits.Reverse8(mirrored[i])
	}
	for name, contents := range goodForms() {
		got, key, err := read(t, contents, Options{})
		if err != nil || got != rawKey || key.Bits != 2000 {
			t.Errorf("%s is misread: %v", name, err)
			continue
		}
		want := string(mirrored)
		if strings.Contains(key.Description, "bit") { // a list of bits keeps its order
			want = rawKey
		}
		got, reversed, err := read(t, contents, Options{Format: key.Format, LSBFirst: true})
		if err != nil || got != want {
			t.Errorf("%s is misread as %s with the low bit first: %v", name, key.Format, err)
			continue
		}
		if strings.Contains(reversed.Description, "low bit first") != (want != rawKey) {
			t.Errorf("%s is described as %q", name, reversed.Description)
		}
	}
}

func TestRefusals(t *testing.T) {
	var deflated bytes.Buffer
	w := zlib.NewWriter(&deflated)
	w.Write([]byte(rawKey))
	w.Close()
	entry := `{"key_ID":"1","key":"` + base64Key + `"}`
	for _, c := range [][2]string{
		{sampleFile("refuse-prose.txt"), "text in no known key form"},
		{sampleFile("refuse-digit-groups.txt"), "only decimal digits"},
		{sampleFile("refuse-letter-groups.txt"), "only capital letters"},
		{sampleFile("refuse-elided-array.txt"), "printed with ..."},
		{sampleFile("refuse-hex-typo.txt"), "hex, but has an error at line 2, column 43"},
		{sampleFile("refuse-compressed.gz"), "compressed"},
		{deflated.String(), "compressed"},
		{"\x28\xb5\x2f\xfd\x20\xfa\xd1\x07\x00" + rawKey, "compressed"},
		{"Это не ключ, а всего лишь несколько слов о нём.", "no known key form"},
		{"This is not a key", "no known key form"},
		{"CorrectHorseBatteryStapleUnderTheOldBridgeToday", "no known key form"},
		{strings.Repeat("[", 100_000), "no known key form"},
		{base32.StdEncoding.EncodeToString([]byte(rawKey)), "base32"},
		{"[" + eachByte(rawKey, "%d", ", ") + "]", "decimal digits"},
		{"[" + eachByte(rawKey, "%#x", ", ") + "]", "leading zeros"},
		{eachByte(rawKey, "%x", ":"), "differ in length"},
		{"0x" + hexKey[1:], "whole bytes"},
		{"2026\n" + wrap(hexKey, 64), "differ in length"},
		{"000000 " + eachByte(rawKey, "%02x", " "), "differ in length"},
		{"5O\n" + eachByte(rawKey, "%02x", "\n"), "line 1, column 2"},
		{"!" + wrap(base64Key, 64)[1:], "line 1, column 1"},
		{base64Key[:len(base64Key)-3], "a character is missing"},
		{base64Key[:42] + "A\n" + base64Key[44:86] + "A\n" + base64Key[88:130] + "\n", "several without their padding"},
		{"O\n" + eachBit("0", "1", "\n"), "line 1, column 1"},
		{eachBit("0", "1", "\n") + "\n2\n", "line 2001"},
		{"bit\nabout 0\n" + eachBit("0", "1", "\n"), "line 2, column 1"},
		{"bit\n\"\"\n" + eachBit("0", "1", "\n"), "a cell is empty"},
		{eachBit("0 0", "1 1", "\n"), "several columns"},
		{eachBit("0.0,0.0,0.0,0.0", "1.0,1.0,1.0,1.0", "\n"), "several columns"},
		{strings.Repeat(hexKey[:32]+","+hexKey[32:96]+"\n", 8), "several columns"},
		{hexKey[:32] + "," + hexKey[32:96], "differ in length"},
		{"00000000: " + strings.ReplaceAll(wrap(hexKey[:32], 8), "\n", " ") + "\n00000010: " + hexKey[32:40], "a dump"},
		{eachByte(rawKey, "%c", ""), "text encoding"},
		{"\x80\x03C\xfa" + rawKey + "q\x00.", "pickle"},
		{"NaN\n" + eachBit("0", "1", "\n"), "line 1, column 1"},
		{"bit\n#N/A\n" + eachBit("0", "1", "\n"), "spreadsheet"},
		{eachBit("-1", "1", " "), "line 1, column 1"},
		{eachBit("0.0", "1.0", " ") + " 0.5", "column 8002"},
		{"bit,basis\n" + eachBit("0,1", "1,1", "\n"), "several columns"},
		{eachBit("0,0", "1,0", "\n"), "several columns"},
		{eachBit("\xff", "\x01", ""), "two different bytes"},
		{eachBit("\x00", "\x01", "") + "\x02", "number 2001"},
		{eachByte(strings.Repeat("\x01\x02\x03\x04\x05", 20), "%c\x00\x00\x00", ""), "wide numbers"},
		{npy("<i2", "125,", rawKey), "not just 0 and 1"},
		{npy("<U1", "250,", rawKey), "not a plain number"},
		{npy("|u1", "251,", rawKey), "cut short"},
		{npy("|u1", "249,", rawKey), "more after"},
		{npy("|u1", "99999999999999999999,", rawKey), "impossible size"},
		{strings.Replace(npy("|u1", "10, 25", rawKey), "False", "True ", 1), "Fortran order"},
		{`{"message": "no keys are left"}`, "with no list"},
		{`{"keys": [{"key_ID": "1"}]}`, `must have "key" once`},
		{`{"keys": [` + entry + "," + entry + "]}", "same key_ID"},
		{`{"keys": [` + entry, "cut short"},
		{`{"keys": [` + entry + "]}{}", "more after"},
		{`{"keys": [{"key":"` + hexKey + `"}]}`, "keys are hex"},
		{`{"a":` + strings.Repeat("[", 100_000), "nested too deeply"},
		{"-----BEGIN PRIVATE KEY-----\n" + wrap(base64Key, 64), "PEM"},
	} {
		if _, _, err := read(t, c[0], Options{}); !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.40q gave %v, want %q", c[0], err, c[1])
		}
		if got, _, err := read(t, c[0], Options{Format: Raw}); err != nil || got != c[0] {
			t.Errorf("%.40q cannot be read as raw: %v", c[0], err)
		}
	}
}

func TestRandomKeysAreNeverMistaken(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	starts := []string{
		"", "\xff\xfe", "\xfe\xff", "\xef\xbb\xbf", "#", "{", "0x",
		"\x1f\x8b\x08", "\x78\x9c", "PK\x03\x04", "BZh9", "\x28\xb5\x2f\xfd", "\xfd7zXZ\x00", sniff.NumPyMagic,
	}
	encoders := []func([]byte) string{
		hex.EncodeToString, base64.StdEncoding.EncodeToString, base64.RawURLEncoding.EncodeToString,
	}
	keys := 700
	if testing.Short() {
		keys = 100
	}
	for i := range keys {
		key := make([]byte, []int{24, 32, 33, 250, 1000, 70_000, 64}[i%7])
		rng.Read(key)
		encoded := encoders[i%len(encoders)](key)
		if got, _, err := read(t, wrap(encoded, 76), Options{}); err != nil || got != string(key) {
			t.Errorf("%.80s is misread: %v", encoded, err)
		}
		copy(key, starts[i/7%len(starts)])
		if got, _, err := read(t, string(key), Options{}); err != nil || got != string(key) {
			t.Errorf("%.40x is misread: %v", key, err)
		}
	}
}

func TestShortFilesAndSeeds(t *testing.T) {
	for _, c := range []struct {
		contents string
		o        Options
		want     string
		bits     int64
	}{
		{contents: "c0ffee\n", want: "c0ffee\n", bits: 56},
		{contents: "c0ffee\n", o: Options{Format: Hex}, want: "\xc0\xff\xee", bits: 24},
		{contents: "c0ffee\n", o: Options{RawBytes: 3}, want: "\xc0\xff\xee", bits: 24},
		{contents: "101", o: Options{Format: Bits}, want: "\xa0", bits: 3},
		{
			contents: "12345678901234567890", o: Options{Format: Hex},
			want: "\x12\x34\x56\x78\x90\x12\x34\x56\x78\x90", bits: 80,
		},
		{contents: strings.Repeat("\x00", 20), want: strings.Repeat("\x00", 20), bits: 160},
		{contents: strings.Repeat("\x01", 20), o: Options{RawBytes: 20}, want: strings.Repeat("\x01", 20), bits: 160},
	} {
		if got, key, err := read(t, c.contents, c.o); err != nil || got != c.want || key.Bits != c.bits {
			t.Errorf("%q with %+v gave %q, %v", c.contents, c.o, got, err)
		}
	}
	if _, _, err := read(t, hexKey, Options{MaxBytes: 249}); !errors.Is(err, ErrTooLong) {
		t.Errorf("past the limit: %v", err)
	}
}

// maxBitsPerByte is the most key that one byte of a file can hold.
var maxBitsPerByte = map[Format]int{Raw: 8, NumPy: 8, Base64: 6, JSON: 6, Hex: 4, Bits: 1}

func FuzzKeyForms(f *testing.F) {
	options := []Options{
		{}, {Format: Hex}, {Format: Base64}, {Format: Bits}, {Format: NumPy}, {Format: JSON},
		{Column: "2"}, {Column: "bit"}, {SampleWidth: 12}, {SampleWidth: 12, Column: "1"}, {SkipBytes: 3},
	}
	for _, c := range choices() {
		for i := range options {
			f.Add([]byte(c.contents[:min(len(c.contents), 300)]), uint8(i))
		}
	}
	for _, contents := range goodForms() {
		f.Add([]byte(contents[:min(len(contents), 600)]), uint8(0))
	}
	f.Fuzz(func(t *testing.T, contents []byte, format uint8) {
		var key bytes.Buffer
		o := options[int(format)%len(options)]
		form, _, err := Stream(&key, bytes.NewReader(contents), o)
		if err != nil && !errors.Is(err, ErrRefused) {
			t.Fatalf("the error is not a refusal: %v", err)
		}
		if err == nil && 8*key.Len() > max(o.SampleWidth, maxBitsPerByte[form.Format])*len(contents) {
			t.Fatalf("%d bytes of %v, %v", key.Len(), form, err)
		}
		if err == nil && form.Format == Raw && o.SampleWidth == 0 && !bytes.Equal(key.Bytes(), contents[o.SkipBytes:]) {
			t.Fatal("raw bytes changed")
		}
	})
}

func TestNamedTextIsNotHeldBack(t *testing.T) {
	in, source := io.Pipe()
	sink, out := io.Pipe()
	go Stream(out, in, Options{Format: Hex})
	source.Write([]byte(eachByte(rawKey, "%02x", " ") + "\n"))
	got := make([]byte, len(rawKey))
	io.ReadFull(sink, got)
	if string(got) != rawKey {
		t.Error("the key is misread")
	}
	source.Close()
}
