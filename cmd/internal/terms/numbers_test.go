package terms

import (
	"math"
	"testing"
)

func TestCount(t *testing.T) {
	for text, want := range map[string]Count{
		"1000000":   1e6,
		"1_000_000": 1e6,
		"1e6":       1e6,
		"1.5E3":     1500,
		"2^20":      1 << 20,
		"10^3":      1000,
		"0":         0,
		"010":       10,
	} {
		var c Count
		if err := c.UnmarshalText([]byte(text)); err != nil || c != want {
			t.Errorf("%q is %d, %v", text, c, err)
		}
	}
	for _, text := range []string{
		"", "NaN", "Inf", "1e30", "-1", "1.5", "2^-1", "2^999999999",
		"1e999999999", "0x10", "1,000", "1__0", "1/2", "10%", "٣",
	} {
		if new(Count).UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q is taken for a count", text)
		}
	}
}

func TestByteSize(t *testing.T) {
	for text, want := range map[string]ByteSize{
		"512MiB":  512 << 20,
		"2GB":     2e9,
		"2g":      2 << 30,
		"1.5 KiB": 1536,
		"1e9":     1e9,
		"2^30B":   1 << 30,
	} {
		var b ByteSize
		if err := b.UnmarshalText([]byte(text)); err != nil || b != want {
			t.Errorf("%q is %d, %v", text, b, err)
		}
	}
	for _, text := range []string{"", "0", "MiB", "1XB", "1e30", "-1M", "1\nM"} {
		if new(ByteSize).UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q is taken for a size", text)
		}
	}
}

func TestAmountRounds(t *testing.T) {
	for text, want := range map[string][2]int{"10%": {100, 101}, "7": {7, 7}, "6.01": {6, 7}, "100%": {1001, 1001}} {
		var a Amount
		err := a.UnmarshalText([]byte(text))
		down, _ := a.bits(1001, false)
		up, _ := a.bits(1001, true)
		if err != nil || [2]int{down, up} != want {
			t.Errorf("%q of 1001 is %d to %d, %v", text, down, up, err)
		}
	}
}

func TestDistance(t *testing.T) {
	for text, c := range map[string]struct {
		log2  float64
		exact bool
	}{
		"2^-64":                          {-64, true},
		"2^-800000":                      {-800000, true},
		"0.25":                           {-2, true},
		"2^-64.5":                        {-64.5, true},
		"0":                              {math.Inf(-1), true},
		"1e-10":                          {-33.21928094887362, false},
		"10^-10":                         {-33.21928094887362, false},
		"1e-400":                         {-1328.771237954945, false},
		"0.2499999999999999999999999999": {-2, false},
	} {
		var d Distance
		err := d.UnmarshalText([]byte(text))
		encloses := d.low <= c.log2 && c.log2 <= d.high
		if err != nil || (d.low == d.high) != c.exact || !encloses || d.high-d.low > 1e-10 {
			t.Errorf("%q is %+v, %v", text, d, err)
		}
	}
}

func FuzzNumbers(f *testing.F) {
	for _, text := range []string{"1_000", "1.5e3", "2^-64.5", "10^3", "12.5%", "512MiB"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var (
			c Count
			b ByteSize
			s Share
			d Distance
		)
		if c.UnmarshalText(text) == nil && c < 0 {
			t.Fatal(c)
		}
		if b.UnmarshalText(text) == nil && b <= 0 {
			t.Fatal(b)
		}
		if d.UnmarshalText(text) == nil && !(d.low <= d.high) {
			t.Fatal(d)
		}
		if s.UnmarshalText(text) == nil {
			down, err1 := s.bits(1000, false)
			up, err2 := s.bits(1000, true)
			if err1 != nil || err2 != nil || down < 0 || up < down || up > min(1000, down+1) {
				t.Fatal(down, up, err1, err2)
			}
		}
	})
}
