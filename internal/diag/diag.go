// Package diag holds errors and warnings as values. Each has a kind, a cause and perhaps advice, and its
// words may name settings. Those stay apart from the words until a front end spells them in its own way, so
// nothing has to search or cut the English.
package diag

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

// A phrase is words that have not been formatted yet. Its arguments must not change.
type phrase struct {
	format string
	args   []any
}

// in formats the phrase. An argument that is an error stands for its cause.
func (p phrase) in(spell Spelling) string {
	args := slices.Clone(p.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Setting:
			args[i] = spell(arg)
		case phrase:
			args[i] = arg.in(spell)
		case error:
			args[i] = of(arg).cause.in(spell)
		}
	}
	return fmt.Sprintf(p.format, args...)
}

type diagnostic struct {
	kind          error
	cause, advice phrase
}

func (d *diagnostic) Error() string { return Text(d, InGo) }
func (d *diagnostic) Unwrap() error { return d.kind }

// of returns a new diagnostic that says what err does, and matches it.
func of(err error) *diagnostic {
	// A wrapper such as errors.Join may add no words of its own.
	if d, ok := errors.AsType[*diagnostic](err); ok && (error(d) == err || d.Error() == err.Error()) {
		return &diagnostic{err, d.cause, d.advice}
	}
	return &diagnostic{kind: err, cause: phrase{"%s", []any{err.Error()}}}
}

// Errorf returns an error that matches kind under [errors.Is], and says only what the format does.
func Errorf(kind error, format string, a ...any) error {
	return &diagnostic{kind: kind, cause: phrase{format, a}}
}

// Advise adds the way out to an error, in whole sentences. It replaces any that the error had.
func Advise(err error, format string, a ...any) error {
	d := of(err)
	d.advice = phrase{format, a}
	return d
}

// AdviseMore adds sentences to the advice that an error has.
func AdviseMore(err error, format string, a ...any) error {
	if !HasAdvice(err) {
		return Advise(err, format, a...)
	}
	return Advise(err, "%s %s", of(err).advice, phrase{format, a})
}

// Within says where an error arose, before its cause and a colon. Unlike [fmt.Errorf], it keeps the advice
// and the settings apart.
func Within(err error, format string, a ...any) error {
	d := of(err)
	d.cause = phrase{"%s: %s", []any{phrase{format, a}, d.cause}}
	return d
}

// InFile puts a file's name before an error that is about its contents. It passes nil on.
func InFile(name string, err error) error {
	if _, named := errors.AsType[*fs.PathError](err); named || err == nil {
		return err
	}
	return Within(err, "%s", name)
}

// Also returns an error that says what err does, and matches kind as well.
func Also(err, kind error) error {
	d := of(err)
	d.kind = errors.Join(err, kind)
	return d
}

// HasAdvice reports whether an error says what to do next.
func HasAdvice(err error) bool { return of(err).advice.format != "" }

// Explain returns an error's cause and its advice, which may be empty.
func Explain(err error, spell Spelling) (cause, advice string) {
	d := of(err)
	return d.cause.in(spell), d.advice.in(spell)
}

// Text returns an error's cause and its advice as one text.
func Text(err error, spell Spelling) string {
	cause, advice := Explain(err, spell)
	if advice == "" {
		return cause
	}
	return cause + ". " + advice
}

// Grouped writes the hex digits of a fingerprint or a pad's id in groups that are easy to read aloud.
func Grouped(digits string) string {
	var groups []string
	for group := range slices.Chunk([]byte(digits), 4) {
		groups = append(groups, string(group))
	}
	return strings.Join(groups, "-")
}
