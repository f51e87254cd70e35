package vectors

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
)

//go:embed extractor-answers.json
var extractorAnswers []byte

// An ExtractorCase is a known answer for a function of package extractor. The embedded Family means nothing.
type ExtractorCase struct {
	Case
	// Name is "trevisan", "dodis" or "von-neumann".
	Name      string           `json:"family"`
	FieldBits int              `json:"field_bits,omitempty"`
	Design    extractor.Design `json:"design,omitempty"`
}

// KnownExtractors returns those answers.
func KnownExtractors() []ExtractorCase {
	var cases []ExtractorCase
	if err := json.Unmarshal(extractorAnswers, &cases); err != nil {
		panic(err) // the file is part of the program
	}
	return cases
}

// Check runs the case through this library.
func (c ExtractorCase) Check(ctx context.Context, opts ...amplify.Option) error {
	switch c.Name {
	case "trevisan":
		return c.checkWith(ctx, extractor.Trevisan{FieldBits: c.FieldBits, Design: c.Design}, opts)
	case "dodis":
		return c.checkWith(ctx, extractor.Dodis{}, opts)
	case "von-neumann":
		return c.checkDebiaser()
	}
	return invalid("no extractor is named %q", c.Name)
}

func (c ExtractorCase) checkDebiaser() error {
	var output bytes.Buffer
	d, key := extractor.NewDebiaser(&output), append(c.Key(), 0)
	d.Write(key[:c.KeyBits/8]) // a buffer takes everything
	d.WriteBits(key[c.KeyBits/8], c.KeyBits%8)
	_, bits := d.Bits()
	if bits != int64(c.OutputBits) {
		return fmt.Errorf("%w for %s", ErrMismatch, c.ID)
	}
	if bits%8 != 0 {
		output.WriteByte(d.Rest())
	}
	return c.Verify(output.Bytes())
}
