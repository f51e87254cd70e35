package keyfile

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/sniff"
)

// decodeString returns the packed key that Decode finds in contents, and its length in bits.
func decodeString(t *testing.T, contents string, o Options) (packed string, bits int64) {
	t.Helper()
	data := []byte(contents)
	key, err := Decode(data, o)
	if err != nil {
		t.Fatal(err)
	}
	defer key.Close()
	b, err := io.ReadAll(io.NewSectionReader(key, 0, (key.Bits+7)/8))
	if err != nil {
		t.Fatal(err)
	}
	if string(data) != contents {
		t.Error("Decode changed its input")
	}
	return string(b), key.Bits
}

func TestDecodeEveryForm(t *testing.T) {
	for name, contents := range goodForms() {
		t.Run(name, func(t *testing.T) {
			if got, bits := decodeString(t, contents, Options{}); got != rawKey || bits != 2000 {
				t.Errorf("got %d bits, %.8x…", bits, got)
			}
		})
	}
}

func TestDecodeOptions(t *testing.T) {
	for _, c := range []struct {
		name     string
		contents string
		o        Options
		want     string
		bits     int64
	}{
		{name: "empty"},
		{name: "partial byte", contents: "101", o: Options{Format: Bits}, want: "\xa0", bits: 3},
		{name: "low bit first", contents: "\x01\xc0", o: Options{LSBFirst: true}, want: "\x80\x03", bits: 16},
		{name: "short text", contents: "c0ffee", o: Options{RawBytes: 3}, want: "\xc0\xff\xee", bits: 24},
		{name: "at MaxBytes", contents: hexKey, o: Options{MaxBytes: 250}, want: rawKey, bits: 2000},
		{name: "raw takes no memory", contents: rawKey, o: Options{MaxBytes: 1}, want: rawKey, bits: 2000},
		{
			name: "WantBits is for pipes", contents: strings.Repeat(hexKey, 300), o: Options{WantBits: 8},
			want: strings.Repeat(rawKey, 300), bits: 300 * 2000,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got, bits := decodeString(t, c.contents, c.o); got != c.want || bits != c.bits {
				t.Errorf("got %d bits, %.8x; want %d bits, %.8x", bits, got, c.bits, c.want)
			}
		})
	}
}

func TestDecodeErrors(t *testing.T) {
	key, err := Decode([]byte(hexKey), Options{MaxBytes: 249})
	if key != nil || !errors.Is(err, ErrTooLong) {
		t.Errorf("past MaxBytes: got %v", err)
	}
	lateTypo := strings.Repeat("0f", sniff.SampleBytes) + "0g"
	key, err = Decode([]byte(lateTypo), Options{})
	if key != nil || !errors.Is(err, ErrRefused) {
		t.Errorf("a typo after the sample: got %v", err)
	}
}

func TestUnknownFormat(t *testing.T) {
	o := Options{Format: "HEX"}
	for _, contents := range []string{"", rawKey, hexKey} {
		var streamed strings.Builder
		_, _, readErr := read(t, contents, o)
		_, decodeErr := Decode([]byte(contents), o)
		_, _, streamErr := Stream(&streamed, strings.NewReader(contents), o)
		for call, err := range map[string]error{"Read": readErr, "Decode": decodeErr, "Stream": streamErr} {
			if !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), `no key format is named "HEX"`) {
				t.Errorf("%s of %d bytes: got %v", call, len(contents), err)
			}
		}
		if streamed.Len() > 0 {
			t.Errorf("Stream wrote %d bytes", streamed.Len())
		}
	}
}
