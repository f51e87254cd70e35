package compat

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/field/universal"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/vectors"
)

// A format with a checksum is fuzzed without it, and gets a true one, so that the fuzzer reaches the fields.

func corpus(f *testing.F, pattern string, cut int) {
	for _, data := range Files(f, pattern) {
		f.Add(data[:len(data)-cut])
	}
}

func withChecksum(body []byte) []byte {
	sum := blake2b.Sum256(body)
	return slices.Concat(body, sum[:])
}

func FuzzSeedFile(f *testing.F) {
	corpus(f, "one.seed", 32)
	key := file("testdata/v1/one.key")
	f.Fuzz(func(t *testing.T, body []byte) {
		seed, err := amplify.ParseSeed(withChecksum(body))
		if err != nil {
			if !errors.Is(err, amplify.ErrInvalid) && !errors.Is(err, amplify.ErrDamaged) {
				t.Fatal(err)
			}
			return
		}
		if !bytes.Equal(must(seed.MarshalBinary()), withChecksum(body)) {
			t.Fatal("the file changed")
		}
		plan := must(amplify.NewPlan(2000, amplify.Leak(200)))
		pad, _ := plan.Derive(t.Context(), key, seed)
		if 8*len(pad) > 1800-126-seed.Header().Confirmation.Bits {
			t.Fatalf("a pad of %d bytes passes the budget", len(pad))
		}
	})
}

func FuzzMessage(f *testing.F) {
	corpus(f, "*.otp", 0)
	folder := f.TempDir()
	must(0, os.CopyFS(folder, os.DirFS("testdata/v1")))
	pad, genuine := must(otp.Open(filepath.Join(folder, "second.pad"))), file("testdata/v1/binary.otp")
	f.Fuzz(func(t *testing.T, message []byte) {
		mail := bytes.NewReader(file("testdata/v1/armored.otp"))
		armored := must(io.ReadAll(must(armor.NewReader(mail, armor.Message))))
		if file, err := armor.Open(bytes.NewReader(message), armor.Message); err == nil {
			if inside, err := io.ReadAll(file); err == nil {
				message = inside
			}
		}
		if bytes.Equal(message, genuine) || bytes.Equal(message, armored) {
			return
		}
		var text bytes.Buffer
		_, err := pad.Decrypt(t.Context(), &text, bytes.NewReader(message))
		refused := errors.Is(err, otp.ErrInvalid) || errors.Is(err, otp.ErrForged) || errors.Is(err, otp.ErrReplay)
		if text.Len() > 0 || !refused {
			t.Fatalf("%v, and %q", err, &text)
		}
	})
}

func FuzzArmor(f *testing.F) {
	corpus(f, "armored.otp", 0)
	corpus(f, "two.seed", 0)
	f.Fuzz(func(t *testing.T, data []byte) {
		read := func(text []byte) ([]byte, error) {
			r, err := armor.NewReader(bytes.NewReader(text), armor.Seed, armor.Message)
			if err != nil {
				return nil, err
			}
			return io.ReadAll(r)
		}
		if _, err := read(data); err != nil && !errors.Is(err, armor.ErrNotFound) && !errors.Is(err, armor.ErrDamaged) {
			t.Fatal(err)
		}
		var text bytes.Buffer
		w := armor.NewWriter(&text, armor.Seed)
		must(w.Write(data))
		must(0, w.Close())
		if !bytes.Equal(must(read(text.Bytes())), data) {
			t.Fatal("the data changed")
		}
	})
}

func FuzzResponse(f *testing.F) {
	corpus(f, "*.rsp", 0)
	f.Add(file("../../vectors/testdata/randextract.rsp"))
	f.Fuzz(func(t *testing.T, text []byte) {
		request, err := vectors.Read(bytes.NewReader(text))
		if err != nil {
			return
		}
		request.Check(t.Context(), 0)
		if response, err := request.Eval(t.Context(), 0); err == nil {
			var written bytes.Buffer
			must(response.WriteTo(&written))
			must(must(vectors.Read(&written)).Check(t.Context(), 0))
		}
	})
}

func FuzzSavedHash(f *testing.F) {
	corpus(f, "*.hash", 4)
	f.Fuzz(func(t *testing.T, body []byte) {
		data := binary.BigEndian.AppendUint32(slices.Clone(body), crc32.ChecksumIEEE(body))
		for _, h := range []interface {
			UnmarshalBinary([]byte) error
			MarshalBinary() ([]byte, error)
		}{
			new(universal.CarterWegman),
			new(universal.Linear),
			new(universal.Affine),
			new(universal.Dot),
			new(universal.MultiplyShift),
			new(universal.Binary),
			new(universal.Polynomial),
		} {
			if h.UnmarshalBinary(data) == nil && !bytes.Equal(must(h.MarshalBinary()), data) {
				t.Fatalf("%T changed", h)
			}
		}
	})
}
