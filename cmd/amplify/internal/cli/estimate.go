package cli

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/estimate"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
)

type estimateCommand struct {
	File    string       `arg:"" predictor:"file" help:"The samples, in any form of key. - is standard input."`
	KeyBits *terms.Count `group:"Key" placeholder:"N" help:"Assess only the samples in the first N bits."`
	terms.Form
}

func (*estimateCommand) Help() string {
	return `This runs the ten estimators of NIST SP 800-90B for sources that are not IID, on the samples and on their
bits, and takes the least result. Without --sample-width, a sample is a byte, or a bit in a file of bits.
It assesses from 1000 to 10^7 samples; record at least 10^6.

` + strings.Join(estimateCaveat, "\n") + ` Example:

    amplify estimate noise.csv --column ch1 --sample-width 12`
}

var estimateCaveat = []string{
	"The figure is not a proof. It knows nothing of an adversary or of classical noise: AES under a",
	"known key scores about 7 bits of 8. It is a ceiling for a claim that rests on a model of the source.",
	"The time taken depends on the samples, so do not use them as key.",
}

// estimateFields is the JSON report of the estimate command.
type estimateFields struct {
	*estimate.Report
	KeyFormat keyfile.Format `json:"key_format"`
	Command   string         `json:"command,omitempty"`
}

func (c *estimateCommand) Run(s *session) error {
	file, err := s.open(c.File)
	if err != nil {
		return err
	}
	t := terms.Terms{Form: c.Form, KeyBits: c.KeyBits, Work: s.work()}
	found, err := t.Estimate(s.ctx, file, s.progress.of("Estimating"))
	if errors.Is(err, keyfile.ErrRefused) || errors.Is(err, keyfile.ErrLength) {
		err = diag.InFile(terms.DisplayName(c.File), err)
	}
	if err != nil {
		return err
	}
	s.caution(found.Warnings...)

	command := c.streamCommand(found)
	r := describeEstimate(found)
	ending := new(report)
	ending.line("")
	if command == "" {
		ending.line("These samples hold too little entropy for a stream. Check the source, and how the file is read.")
	} else {
		ending.line("Lower the rate to what your model supports, and pipe fresh samples through:")
		ending.line("  %s", command)
	}
	err = s.print(r, estimateFields{Report: found, KeyFormat: found.Form.Format, Command: command})
	if err == nil && !s.JSON {
		_, err = ending.WriteTo(s.stdout) // after the warnings
	}
	return err
}

// streamCommand returns a command that hashes such samples, or "" if all of these would give no output.
func (c *estimateCommand) streamCommand(found *estimate.Report) string {
	// In a block with this much entropy, the default distance costs under 1% of the output.
	const blockEntropyBits = 1 << 14
	if found.MinEntropy == 0 {
		return ""
	}
	blockSamples := math.Exp2(math.Ceil(math.Log2(blockEntropyBits / found.MinEntropy)))
	blockSamples = min(blockSamples, float64(found.Samples&^7)) // whole bytes, which the file can fill
	blockBits := int(blockSamples) * found.SampleWidth
	rate := roundDown(found.EntropyRate)
	if _, err := amplify.NewStreamPlan(blockBits, amplify.MinEntropy(int(rate*float64(blockBits)))); err != nil {
		return ""
	}
	args := []string{
		"amplify", "stream", "--block-bits", strconv.Itoa(blockBits),
		"--entropy-rate", strconv.FormatFloat(rate, 'f', -1, 64),
	}
	return commandLine(slices.Concat(args, repeatedFlags(&terms.Terms{Form: c.assessedForm(found)}))...)
}

// assessedForm adds the width that was assessed, in the formats that may have one, so that a stream checks samples.
func (c *estimateCommand) assessedForm(found *estimate.Report) terms.Form {
	form := c.Form
	if form.SampleWidth != nil || found.Form.Format != keyfile.Raw && found.Form.Format != keyfile.NumPy {
		return form
	}
	form.SampleWidth = new(terms.Count(found.SampleWidth))
	form.Signed = found.Form.SignedBytes
	if form.KeyFormat == string(keyfile.Raw) { // so its bytes may fit a wider type
		form.SampleType = "u1"
	}
	return form
}

// roundDown keeps three significant digits of a number between 0 and 1.
func roundDown(x float64) float64 {
	scale := math.Pow10(2 - int(math.Floor(math.Log10(x))))
	return math.Floor(x*scale) / scale
}
