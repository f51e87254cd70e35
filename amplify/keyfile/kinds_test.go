package keyfile

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// randomRows returns lines of 0 and 1. The bit at the place stuck is always 0.
func randomRows(rows, width, stuck int) (lines []string) {
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(width)))
	for range rows {
		row := make([]byte, width)
		for i := range row {
			row[i] = '0' + byte(rng.IntN(2))
		}
		if stuck >= 0 {
			row[stuck] = '0'
		}
		lines = append(lines, string(row))
	}
	return lines
}

func packRows(lines []string) string {
	digits := strings.Join(lines, "")
	data := make([]byte, len(digits)/8)
	for i := range 8 * len(data) {
		data[i/8] |= digits[i] & 1 << (7 - i%8)
	}
	return string(data)
}

// wantWarning wants none if want is empty.
func wantWarning(t *testing.T, name, contents string, o Options, want string) {
	t.Helper()
	_, key, err := read(t, contents, o)
	if err != nil {
		t.Errorf("%s gave %v", name, err)
	} else if !strings.Contains(key.Warning, want) || want == "" && key.Warning != "" {
		t.Errorf("%s gave the warning %q, want %q", name, key.Warning, want)
	}
}

func TestBitsThatNeverChange(t *testing.T) {
	for _, width := range []int{7, 8, 24, 61, 136, 1001, 8000} {
		for _, stuck := range []int{-1, 0, width / 2, width - 1} {
			lines := randomRows(200, width, stuck)
			numbers := strings.NewReplacer("0", "\x00", "1", "\x01").Replace(strings.Join(lines, ""))
			forms := map[string]string{"text": strings.Join(lines, "\n")}
			if width > maxTableColumns {
				forms["bools"] = npy("|b1", fmt.Sprint("200, ", width), numbers)
			}
			if width == 8 || width > 64 && width%8 == 0 {
				forms["packed"] = npy("|u1", fmt.Sprint("200, ", width/8), packRows(lines))
			}
			if width <= 136 {
				forms["raw"] = packRows(lines)
			}
			want := fmt.Sprintf("1 of every %d bits never changes", width)
			if stuck < 0 {
				want = ""
			}
			for form, contents := range forms {
				wantWarning(t, fmt.Sprintf("%s, bit %d of %d", form, stuck, width), contents, Options{}, want)
			}
		}
	}
}

func TestTitlesThatDivideTheData(t *testing.T) {
	for _, width := range []int{2000, 100_000} { // the second title may lie past the sample
		r := randomRows(2, width, -1)
		divided := "# bits\n" + r[0] + "\n\n# bases\n" + r[1] + "\n"
		wantWarning(t, "comments", divided, Options{}, `line 1 ("bits"), line 4 ("bases")`)
		wantWarning(t, "one title", r[0]+"\n# bases\n"+r[1], Options{}, `line 1, line 2 ("bases")`)
		wantWarning(t, "a last comment", "# bits\n"+r[0]+"\n"+r[1]+"\n# end\n", Options{}, "")
	}
	r := randomRows(2, 2000, -1)
	wantWarning(t, "an old key", r[0]+"\n# was "+r[0][:64]+"\n"+r[1], Options{}, "line 1, line 2, and all")
	wantWarning(t, "a rule", r[0]+"\n# ------\n"+r[1], Options{}, "line 1, line 2, and all")
	wantWarning(t, "comments at the ends", r[0]+" # bits\n"+r[1]+" # bases\n", Options{}, "into 2 parts")
	wantWarning(t, "a named form", r[0]+"\n# bases\n"+r[1], Options{Format: Bits}, "into 2 parts")
	wantRefusal(t, "titles", "bits\n"+r[0]+"\nbases\n"+r[1], Options{}, `line 1 ("bits"), line 3 ("bases")`)
	wantRefusal(t, "labels", "bits: "+r[0]+"\nbases: "+r[1], Options{}, `line 1 ("bits"), line 2 ("bases")`)
	rows := eachBit("7,0\n", "7,1\n", "")
	wantWarning(t, "a table", "t,bit\n"+rows+"# second party\n"+rows, Options{Column: "bit"}, `2002 ("second party")`)
}

func TestTheCauseOfARefusal(t *testing.T) {
	for _, letters := range []string{eachBit("+0", "x1", " "), eachBit("H", "V", ""), eachBit("Z", "X", "\n")} {
		wantRefusal(t, "letters", letters, Options{}, "bases or polarisations")
	}
	bases, bits := "Basis,"+eachBit("+", "x", ",")+"\n", "Bit,"+eachBit("0", "1", ",")+"\n"
	for _, table := range []string{bases + bits, bits + bases, "Monday\n" + bases + bits} {
		wantRefusal(t, "rows", table, Options{Column: "Bit"}, "runs in rows")
		wantRefusal(t, "rows", table, Options{}, "runs in rows")
	}
	wantWarning(t, "a title", "Run 1 2 3 4 5 6 7 8\n"+randomRows(1, 100_000, -1)[0], Options{}, "")
	wantRefusal(t, "wide numbers", "1234567890123456789012345\n", Options{SampleWidth: 256}, "this wide as hex")
}

func TestTextIsNeverAdvisedToBeRaw(t *testing.T) {
	texts := []string{
		sampleFile("refuse-prose.txt"), eachBit("up", "down", " "), eachBit("p", "q", "\n"), eachBit("7", "?", "\n"),
	}
	for _, text := range texts {
		for _, o := range []Options{{}, {SampleWidth: 8}, {SampleWidth: 12}, {SampleWidth: 12, SampleType: "u2"}} {
			if _, _, err := read(t, text, o); err == nil || strings.Contains(err.Error(), "Format raw") {
				t.Errorf("%.20q with %+v gave %v", text, o, err)
			}
		}
	}
}

func TestWhatStandsBesideAKey(t *testing.T) {
	list := `{"bit": [` + eachBit("0", "1", ",") + "]}"
	aligned := "[('t', '|u1'), ('', '|V1'), ('bit', '<u2'), ('basis', '|S1'), ('', '|V1')]"
	records := eachBit("t.\x00\x00Z.", "t.\x01\x00X.", "")
	for name, contents := range map[string]string{
		"an empty last column": "t,bit,note\n" + eachBit("7,0,\n", "7,1,\n", ""),
		"a break after it":     "t,bit,note\n" + eachBit("7,0,ok\n", "7,1,\"a,1\n\"\"b\"\"\n\n7,0,c\"\n", ""),
		"a break before it":    "\"a\nnote\",bit\n" + eachBit("\"a\n# b\",0\n", "\"c\nd\",1\n", ""),
		"inches":               "t,bit,note\n" + eachBit("7,0,5\"\n", "7,1,6\"\n", ""),
		"a comment":            "# Monday\n\n" + list,
		"slashes":              "// Monday\n" + list,
		"aligned records":      recordsHeader(aligned, 2000) + records,
	} {
		columns := []string{"bit", "2"}
		if strings.HasSuffix(contents, "}") {
			columns = []string{"bit", ""}
		}
		for _, column := range columns {
			if got, key, err := read(t, contents, Options{Column: column}); got != rawKey || key.Warning != "" {
				t.Errorf("%s, column %q: %+v, %v", name, column, key, err)
			}
		}
	}
	wantRefusal(t, "a break in the key", "t,bit\n"+eachBit("7,0\n", "7,\"1\n0\"\n", ""), Options{Column: "bit"}, "line")
}

func recordsHeader(fields string, length int) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': (%d,), }\n", fields, length)
	return "\x93NUMPY\x01\x00" + string(little.AppendUint16(nil, uint16(len(header)))) + header
}

// endlessRows counts the bytes that are read of it.
type endlessRows struct{ bytes int }

func (e *endlessRows) Read(b []byte) (int, error) {
	for i := range b {
		b[i] = "0,1\n"[(e.bytes+i)%4]
	}
	e.bytes += len(b)
	return len(b), nil
}

func TestAnEndlessTableIsRefusedOnceItCannotFit(t *testing.T) {
	const room, textBytes, ahead = 64 << 10, 8 * 4, 4 << 20 // for each byte of key; and in buffers
	for wantBits, most := range map[int64]int{0: room*textBytes + ahead, 8*room + 1: room * textBytes / 2} {
		table := new(endlessRows)
		_, err := readPipe(table, false, Options{Column: "1", MaxBytes: room, WantBits: wantBits})
		if !errors.Is(err, ErrTooLong) || table.bytes > most {
			t.Errorf("%d bits: %v after %d bytes", wantBits, err, table.bytes)
		}
	}
}

func TestDittoMarksJoinNoRows(t *testing.T) {
	table := "bit,site\n0,lab\n" + eachBit("0,\"\n", "1,\"\n", "")
	wantRefusal(t, "ditto marks", table, Options{Column: "bit"}, "may be a row")
	table = "site,bit\nlab,0\n" + eachBit("\",0\n", "\",1\n", "")
	wantRefusal(t, "ditto marks before the key", table, Options{Column: "bit"}, "")
}
