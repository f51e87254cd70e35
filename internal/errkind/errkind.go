// Package errkind makes errors that have a text of their own and still match a sentinel, and errors
// that say what to do next.
package errkind

import "fmt"

type kindError struct {
	kind error
	text string
}

func (e *kindError) Error() string { return e.text }
func (e *kindError) Unwrap() error { return e.kind }

// Errorf returns an error that matches kind under [errors.Is], and says only what the format does.
func Errorf(kind error, format string, a ...any) error {
	return &kindError{kind, fmt.Sprintf(format, a...)}
}

type twoKinds struct {
	error
	kind error
}

func (e twoKinds) Unwrap() []error { return []error{e.error, e.kind} }

// Also returns an error that says what err does, and matches kind as well.
func Also(err, kind error) error { return twoKinds{err, kind} }
