// Package errkind makes errors that have a text of their own, and still match a sentinel.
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
