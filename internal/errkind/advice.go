package errkind

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

// A Setting is the Go name of something that the caller can change, such as "Job.Pad". As an argument
// of [Advise], it lets the command put a flag in that name's place.
type Setting string

type advised struct {
	err    error
	cause  string // err's text, without any advice of its own
	format string
	args   []any
}

// Advise adds the way out to an error, in whole sentences. It replaces any that the error had.
func Advise(err error, format string, a ...any) error {
	cause, _ := Split(err, nil)
	return &advised{err: err, cause: cause, format: format, args: a}
}

func (e *advised) Error() string { return e.cause + ". " + e.advice(nil) }
func (e *advised) Unwrap() error { return e.err }

func (e *advised) advice(names map[Setting]string) string {
	args := slices.Clone(e.args)
	for i, arg := range args {
		if setting, ok := arg.(Setting); ok && names[setting] != "" {
			args[i] = names[setting]
		}
	}
	return fmt.Sprintf(e.format, args...)
}

// Split returns an error's text and its advice apart, with other names for the settings in the advice.
func Split(err error, names map[Setting]string) (cause, advice string) {
	e, ok := errors.AsType[*advised](err)
	if !ok {
		return err.Error(), ""
	}
	return strings.Replace(err.Error(), e.Error(), e.cause, 1), e.advice(names)
}

// InFile puts a file's name before an error that is about its contents. It passes nil on.
func InFile(name string, err error) error {
	if _, named := errors.AsType[*fs.PathError](err); named || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}
