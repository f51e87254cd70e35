package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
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

// oneWay is for a pad that has no share for replies.
func (r *report) oneWay(pad, wayToReplies string) {
	r.line("Only the first party can send with %s, and that cannot be changed.", pad)
	r.line("For replies, %s.", wayToReplies)
}

// warn adds a warning to the report.
func (s *session) warn(kind, format string, a ...any) { s.caution(diag.Warn(kind, format, a...)) }

func (s *session) caution(warnings ...diag.Warning) { s.warnings = append(s.warnings, warnings...) }

// announce prints a warning at once. Of the reports, only JSON repeats it.
func (s *session) announce(w diag.Warning) {
	s.progress.erase()
	fmt.Fprintln(s.stderr, "Warning:", printable(diag.Spell(w, asFlag)))
	s.announced = append(s.announced, w.Kind)
}

// warningLines returns the warnings that have not been printed, and takes them for printed.
func (s *session) warningLines() *report {
	r := new(report)
	for _, w := range s.warnings {
		if !slices.Contains(s.announced, w.Kind) {
			r.line("Warning: %s", diag.Spell(w, asFlag))
		}
	}
	s.warnings = nil
	return r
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

// printTo writes the report. Unless a person or standard error gets it, the warnings go to standard error too.
func (s *session) printTo(w io.Writer, r *report, fields any) error {
	s.progress.erase()
	warnings := s.warnings
	lines := s.warningLines().Bytes()
	if s.JSON || !isTerminal(w) && !isSameStream(w, s.stderr) {
		s.stderr.Write(lines) // if that fails, the report still has them
	}
	if s.JSON {
		return writeJSON(w, fields, warnings)
	}
	r.Write(lines)
	_, err := r.WriteTo(w)
	return err
}

func isSameStream(a, b io.Writer) bool {
	fileA, okA := a.(*os.File)
	fileB, okB := b.(*os.File)
	// Windows cannot tell one pipe from another.
	return a == b || okA && okB && !onWindows && safefile.Same(fileA, fileB)
}

// warningFields are in every JSON report that has warnings.
type warningFields struct {
	Warnings []string `json:"warnings"`
	Kinds    []string `json:"warning_kinds"`
}

// warningsOf returns nil if there are none.
func warningsOf(warnings []diag.Warning) *warningFields {
	if len(warnings) == 0 {
		return nil
	}
	return &warningFields{diag.Texts(warnings, asFlag), diag.Kinds(warnings)}
}

func writeJSON(w io.Writer, fields any, warnings []diag.Warning) error {
	object, err := json.Marshal(fields)
	if err != nil {
		return err
	}
	if len(warnings) > 0 {
		more, _ := json.Marshal(warningsOf(warnings)) // text cannot fail
		object = slices.Concat(object[:len(object)-len("}")], []byte(","), more[len("{"):])
	}
	text, err := json.MarshalIndent(json.RawMessage(object), "", "  ")
	if err != nil {
		return err
	}
	_, err = w.Write(append(escapeJSON(text), '\n'))
	return err
}

// escapeJSON makes it safe to show. JSON escapes the ASCII controls below U+0020, but a terminal interprets others too.
func escapeJSON(text []byte) (escaped []byte) {
	for _, c := range string(text) {
		if unicode.IsPrint(c) || c == '\n' {
			escaped = utf8.AppendRune(escaped, c)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, c) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	return escaped
}
