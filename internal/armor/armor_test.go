package armor

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

func armored(kind string, data []byte) string {
	var b strings.Builder
	w := NewWriter(&b, kind)
	w.Write(data)
	w.Close()
	return b.String()
}

func read(text string) ([]byte, *File, error) {
	f, err := Open(iotest.HalfReader(strings.NewReader(text)), Message)
	if err != nil {
		return nil, nil, err
	}
	data, err := io.ReadAll(f)
	return data, f, err
}

func TestSurvivesMail(t *testing.T) {
	for _, size := range []int{0, 1, 47, 48, 49, 48<<10 - 1, 48 << 10, 200_000} {
		data := make([]byte, size)
		rand.NewChaCha8([32]byte{}).Read(data)
		text := armored(Message, data)
		var rewrapped strings.Builder
		for rest := strings.ReplaceAll(text, "\n", " "); rest != ""; rest = rest[min(len(rest), 17):] {
			rewrapped.WriteString("> " + rest[:min(len(rest), 17)] + "\n")
		}
		for name, mailed := range map[string]string{
			"plain":     text,
			"CRLF":      strings.ReplaceAll(text, "\n", "\r\n"),
			"quoted":    "> > " + strings.ReplaceAll(text, "\n", "\u00a0\n> > "),
			"rewrapped": rewrapped.String(),
			"in a mail": "Dear Bob -- see below.\n------\n" + armored(Seed, []byte("other")) + text + "-- \nAlice\n",
			"UTF-16":    "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00"),
		} {
			if got, f, err := read(mailed); err != nil || !bytes.Equal(got, data) || f.More() {
				t.Errorf("%s, %d bytes: %v", name, size, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	text := armored(Message, []byte("some bytes"))
	for mailed, want := range map[string]error{
		"":                                       ErrNotFound,
		armored(Seed, nil):                       ErrNotFound,
		strings.Repeat("x", maxOther) + text:     ErrNotFound,
		text[:40]:                                ErrDamaged,
		strings.Replace(text, "c29t", "c2!t", 1): ErrDamaged,
		strings.Replace(text, "c29t", "c29", 1):  ErrDamaged,
		strings.Replace(text, "END AMPLIFY MESSAGE", "END AMPLIFY SEED", 1): ErrDamaged,
	} {
		if _, _, err := read(mailed); !errors.Is(err, want) {
			t.Errorf("%.80q gave %v", mailed, err)
		}
	}
	if _, f, err := read(text + text); err != nil || !f.More() {
		t.Errorf("a second message is not noticed: %v", err)
	}
}
