// Package vectors checks this implementation or another. It holds known answers for every hash family
// and extractor, and reads and writes the files in which implementations exchange test vectors.
package vectors

import (
	"bytes"
	"context"
	"crypto/sha256"
	"crypto/sha3"
	_ "embed"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// ErrMismatch is matched by every error that reports a wrong output.
var ErrMismatch = diag.ErrMismatch

//go:embed known-answers.json
var knownAnswers []byte

// A Case is a key, a seed and the output that they must give.
type Case struct {
	ID         string         `json:"id"`
	Family     amplify.Family `json:"family"`
	KeyBits    int            `json:"key_bits"`
	OutputBits int            `json:"output_bits"`
	SeedBits   int            `json:"seed_bits"`
	// ComputedBy lists the independent computations that agreed on the output.
	ComputedBy []string `json:"computed_by"`
	// SHA256 is the digest of the output's bytes, in hexadecimal.
	SHA256 string `json:"sha256"`
	// Output is the output in hexadecimal, or empty if it has more than 2048 bits.
	Output string `json:"output,omitempty"`
}

// Known returns the known answers. Their keys have from 4 to 2^27 bits.
func Known() []Case {
	var cases []Case
	if err := json.Unmarshal(knownAnswers, &cases); err != nil {
		panic(err) // the file is part of the program
	}
	return cases
}

// Key returns the first KeyBits bits of SHAKE128("key/" + ID).
func (c Case) Key() []byte { return expand("key/"+c.ID, c.KeyBits) }

// Seed returns the first SeedBits bits of SHAKE128("seed/" + ID).
func (c Case) Seed() []byte { return expand("seed/"+c.ID, c.SeedBits) }

func expand(label string, bits int) []byte {
	b := sha3.SumSHAKE128([]byte(label), bitstring.Bytes(bits))
	bitstring.Truncate(b, bits)
	return b
}

// Verify returns an error that matches [ErrMismatch] unless output is the known one.
func (c Case) Verify(output []byte) error {
	if sum := sha256.Sum256(output); hex.EncodeToString(sum[:]) != c.SHA256 {
		return fmt.Errorf("%w for %s", ErrMismatch, c.ID)
	}
	return nil
}

// Check runs the case through this library, using the same code as for keys in files.
func (c Case) Check(ctx context.Context, opts ...amplify.Option) error {
	return c.checkWith(ctx, c.Family, opts)
}

func (c Case) checkWith(ctx context.Context, f extractor.Function, opts []amplify.Option) error {
	var output bytes.Buffer
	key, seed := bytes.NewReader(c.Key()), bytes.NewReader(c.Seed())
	err := f.HashTo(ctx, &output, key, seed, c.KeyBits, c.OutputBits, opts...)
	if errors.Is(err, amplify.ErrSelfCheck) {
		return fmt.Errorf("%w for %s: %w", ErrMismatch, c.ID, err)
	}
	if err != nil {
		return err
	}
	return c.Verify(output.Bytes())
}
