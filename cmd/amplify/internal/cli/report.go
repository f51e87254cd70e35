package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/power"
)

// A report is the lines that a command prints for people.
type report struct{ bytes.Buffer }

func (r *report) line(format string, a ...any) {
	r.WriteString(strings.TrimRight(printable(fmt.Sprintf(format, a...)), " ") + "\n")
}

// field is a line with a label.
func (r *report) field(label, format string, a ...any) {
	r.line("%-13s %s", label+":", fmt.Sprintf(format, a...))
}

// budget shows a budget as a subtraction and as a bar, and the bounds that it reaches.
func (r *report) budget(b amplify.Budget, colour bool, keyNote, padNote string) {
	parts := []struct {
		label string
		bits  int
		glyph string
		ansi  int
	}{
		{"- leaked", b.LeakBits, "x", 31},
		{"- spent earlier", b.SpentBits, "s", 35},
		{"- confirmation", b.ConfirmBits, "c", 33},
		{"- margin", margin(b), ".", 36},
		{"= pad", b.OutputBits, "#", 32},
	}
	width := len(strconv.Itoa(b.KeyBits))
	r.line("%-16s %*d bits  %s", "  key", width, b.KeyBits, keyNote)

	// Each part that is not empty gets one cell, and the other cells are shared out by size.
	spare := 60
	for _, p := range parts {
		spare -= min(1, p.bits)
	}
	var bar, legend string
	sum := 0
	edge := func() int { return int(math.Round(float64(spare) * float64(sum) / float64(b.KeyBits))) }
	for i, p := range parts {
		if p.bits == 0 && p.glyph == "s" {
			continue
		}
		if i < len(parts)-1 {
			r.line("%-16s %*d", p.label, width, p.bits)
		} else {
			r.line("%-16s %*d bits  %s", p.label, width, p.bits, padNote)
		}
		paint := func(cells int) string {
			if colour {
				return fmt.Sprintf("\x1b[%dm%s\x1b[0m", p.ansi, strings.Repeat(p.glyph, cells))
			}
			return strings.Repeat(p.glyph, cells)
		}
		start := edge()
		sum += p.bits
		cells := min(1, p.bits) + edge() - start
		bar += paint(max(0, cells))
		legend += "  " + paint(1) + p.label[1:]
	}
	fmt.Fprintf(r, "\n  [%s]\n %s\n\n", bar, legend)
	r.field("Distance", "at most %s from uniform", power.Format(b.Log2Epsilon))
	r.field("Information", "at most %s bits for the adversary", power.Format(b.Log2Information))
}

func margin(b amplify.Budget) int {
	return b.MinEntropyBits - b.SpentBits - b.ConfirmBits - b.OutputBits
}

// grouped writes a fingerprint in groups that are easy to read aloud.
func grouped(fingerprint string) string {
	var groups []string
	for i := 0; i < len(fingerprint); i += 4 {
		groups = append(groups, fingerprint[i:i+4])
	}
	return strings.Join(groups, "-")
}

// warn adds a warning to the report. With --json, warnings go to standard error.
func (s *session) warn(format string, a ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, a...))
}

// print writes the report to standard output, or with --json the fields.
func (s *session) print(r *report, fields any) error { return s.printTo(s.stdout, r, fields) }

// afterOutputs turns a failure to print the report into a notice. The outputs are already in place, so the
// run must count as a success: a second run could not make them again.
func (s *session) afterOutputs(err error) error {
	if err != nil {
		fmt.Fprintln(s.stderr, "amplify: the outputs are complete, but the report could not be written:",
			printable(err.Error()))
	}
	return nil
}

func (s *session) printTo(w io.Writer, r *report, fields any) error {
	s.progress.erase()
	if s.JSON {
		r = new(report)
	}
	for _, warning := range s.warnings {
		r.line("Warning: %s", warning)
	}
	if !s.JSON {
		_, err := r.WriteTo(w)
		return err
	}
	if _, err := r.WriteTo(s.stderr); err != nil {
		return err
	}
	text, err := json.MarshalIndent(fields, "", "  ")
	if err != nil {
		return err
	}
	// JSON escapes the ASCII controls below U+0020, but a terminal interprets other characters too.
	for _, c := range string(text) + "\n" {
		if unicode.IsPrint(c) || c == '\n' {
			r.WriteRune(c)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, c) {
			fmt.Fprintf(r, `\u%04x`, unit)
		}
	}
	_, err = r.WriteTo(w)
	return err
}
