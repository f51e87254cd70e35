package cli

import (
	"errors"

	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
)

type debiasCommand struct{ terms.Form }

func (*debiasCommand) Help() string {
	return `This is von Neumann's extractor: of each pair of bits that differ, it keeps the first. It needs no seed.

It is sound only if the bits are independent and all have the same bias, and the output is then exactly
uniform. It promises nothing for bits that are correlated or drift, as those of most physical sources do, or of
which an adversary knows a part: for those, use the stream command. Its time depends on the input. A last partial
byte is dropped. Example:

    amplify debias < coins.bin > fair.bin`
}

// debiasFields is the JSON report of the debias command.
type debiasFields struct {
	KeyBits           int64          `json:"key_bits"`
	WrittenBits       int64          `json:"written_bits"`
	DroppedOutputBits int64          `json:"dropped_output_bits"`
	KeyFormat         keyfile.Format `json:"key_format"`
}

func (c *debiasCommand) Run(s *session) error {
	in, reading, err := s.openFilter(c.Form)
	if err != nil {
		return err
	}
	reading.Progress = s.progress.of("Debiasing")
	d := extractor.NewDebiaser(s.stdout)
	form, _, err := keyfile.Stream(d, in, reading)
	if errors.Is(err, keyfile.ErrRefused) {
		return diag.Advise(diag.InFile(terms.DisplayName("-"), err),
			"Bias can hide the form of a file, so name it with --key-format.")
	}
	if err != nil {
		return err
	}
	s.warnOfForm("-", form)

	read, kept := d.Bits()
	var r report
	r.field("Input", "%d bits, read as %s", read, form.Description)
	r.field("Output", "%d bits, uniform if the input's are independent and have one bias", kept&^7)
	if kept%8 > 0 {
		r.field("Dropped", "a last partial byte, with %d of its bits", kept%8)
	}
	fields := debiasFields{KeyBits: read, WrittenBits: kept &^ 7, DroppedOutputBits: kept % 8, KeyFormat: form.Format}
	return s.printTo(s.stderr, &r, fields)
}
