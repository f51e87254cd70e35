package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf16"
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
