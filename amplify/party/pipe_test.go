package party_test

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
)

// pipeFrom returns the end of a pipe that a function fills.
func pipeFrom(t *testing.T, fill func(w io.Writer)) *os.File {
	r, w, err := os.Pipe()
	must(0, err)
	t.Cleanup(func() { r.Close() })
	go func() {
		fill(w)
		w.Close()
	}()
	return r
}

func asTable(key []byte, bits int) []byte {
	var table []byte
	for i := range bits {
		table = append(table, '7', ',', '0'+key[i/8]>>(7-i%8)&1, '\n')
	}
	return table
}

func TestASecondPartyReadsAPipeOnlyToItsSeedsLength(t *testing.T) {
	start(t, nil)
	key := random(1, 70_000)
	for _, bits := range []int{2000, 2003, 8 << 16, 8<<16 + 1} {
		pad, seedFile, made := extract(t, party.Job{KeyData: key, KeyBits: bits, Entropy: amplify.Leak(200)})
		write("seed", seedFile)
		derive := func(job party.Job, fill func(io.Writer)) ([]byte, error) {
			job.Entropy, job.KeyFile, job.KeyOptions.Column = amplify.Leak(200), pipeFrom(t, fill), "2"
			pad, _, err := party.Derive(t.Context(), job, party.Fingerprint(made.Fingerprint))
			return pad, err
		}
		for _, job := range []party.Job{{Seed: "seed"}, {SeedData: seedFile}} {
			got, err := derive(job, func(w io.Writer) { w.Write(asTable(key, bits)) })
			if err != nil || !bytes.Equal(got, pad) {
				t.Errorf("%d bits: the pad is wrong: %v", bits, err)
			}
			_, err = derive(job, func(w io.Writer) { w.Write(asTable(key, bits+1)) })
			if !errors.Is(err, amplify.ErrInvalid) || !strings.Contains(err.Error(), "has more") {
				t.Errorf("%d bits and one more: %v", bits, err)
			}
			_, err = derive(job, func(w io.Writer) {
				table := asTable(key, 8*len(key))
				for range 20 {
					if _, err := w.Write(table); err != nil {
						return
					}
				}
				t.Errorf("%d bits: all of a far longer pipe was read", bits)
			})
			if !errors.Is(err, amplify.ErrInvalid) || !strings.Contains(err.Error(), "has more") {
				t.Errorf("%d bits of a far longer pipe: %v", bits, err)
			}
		}
	}
}

// One program may write both, the key first.
func TestASeedInAPipeIsReadAfterTheKey(t *testing.T) {
	start(t, nil)
	key := random(1, 1<<20)
	pad, seedFile, made := extract(t, party.Job{KeyData: key, Entropy: amplify.Leak(200)})
	keyIsSent := make(chan struct{})
	job := party.Job{Entropy: amplify.Leak(200)}
	job.KeyFile = pipeFrom(t, func(w io.Writer) {
		w.Write(key)
		close(keyIsSent)
	})
	job.SeedReader = pipeFrom(t, func(w io.Writer) {
		<-keyIsSent
		w.Write(seedFile)
	})
	got, _, err := party.Derive(t.Context(), job, party.Fingerprint(made.Fingerprint))
	if err != nil || !bytes.Equal(got, pad) {
		t.Errorf("the pad is wrong: %v", err)
	}
}

func TestAPipeIsNotAwaitedOnceItHasGivenEnough(t *testing.T) {
	start(t, nil)
	key := random(1, 40_000)
	pad, seedFile, made := extract(t, party.Job{KeyData: key, KeyBits: 2003, Entropy: amplify.Leak(200)})
	table := asTable(key, 40_000)
	for name, text := range map[string][]byte{
		"a table": table, "a table cut within a row": table[:len(table)-3], "hex": hex.AppendEncode(nil, key),
	} {
		for keyBits, want := range map[int]error{2003: nil, 0: amplify.ErrInvalid, 1e8: amplify.ErrInvalid} {
			job := party.Job{Entropy: amplify.Leak(200), SeedData: seedFile, KeyBits: keyBits}
			if name != "hex" {
				job.KeyOptions.Column = "2"
			}
			job.KeyFile = pipeFrom(t, func(w io.Writer) {
				w.Write(text)
				<-t.Context().Done()
			})
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			got, _, err := party.Derive(ctx, job, party.Fingerprint(made.Fingerprint))
			if !errors.Is(err, want) || ctx.Err() != nil || err == nil && !bytes.Equal(got, pad) {
				t.Errorf("%s, for %d bits: got %v, want %v", name, keyBits, err, want)
			}
			cancel()
		}
	}
}
