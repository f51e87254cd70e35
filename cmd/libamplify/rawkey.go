//go:build cgo

package main

import (
	"bytes"
	"io"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
)

// checkInMemory is for the calls that take only raw bytes. It refuses a key that looks like anything else.
func (j *job) checkInMemory(key []byte) error {
	warnings, err := j.checkRaw(key, formOfWhole)
	j.results.warn(warnings...)
	return err
}

// checkRaw is [job.checkInMemory] that returns its warnings.
func (s *settings) checkRaw(input []byte, formOf func([]byte) (keyfile.Form, error)) ([]diag.Warning, error) {
	if err := s.checkNoFileSettings(); err != nil || s.keyFormat != "" {
		return nil, err
	}
	// The advice of package keyfile is for a file, and names settings that these calls refuse.
	const advice = "If it is raw, as samples are, set %s to raw. " +
		"Otherwise decode it first, since its bytes hold less entropy than they seem to."
	form, err := formOf(input)
	switch {
	case err != nil:
		return nil, diag.Advise(invalid("the input does not look like raw bytes: %v", err), advice, diag.KeyFormat)
	case form.Format != keyfile.Raw:
		err := invalid("the input does not look like raw bytes, but like %s", form.Description)
		return nil, diag.Advise(err, advice, diag.KeyFormat)
	case form.Doubt() != nil:
		return []diag.Warning{diag.Warn(diag.KeyForm,
			"the input is read as raw bytes, but %v. Make sure that the stated entropy allows for that.",
			form.Doubt())}, nil
	}
	return nil, nil
}

func formOfWhole(key []byte) (keyfile.Form, error) {
	k, err := keyfile.Decode(key, keyfile.Options{})
	if err != nil {
		return keyfile.Form{}, err
	}
	return k.Form, k.Close()
}

// formOfStart is for input that goes on, so that it is no fault to end within a number or an archive.
func formOfStart(start []byte) (keyfile.Form, error) {
	form, _, err := keyfile.Stream(io.Discard, bytes.NewReader(start), keyfile.Options{})
	if form.Format != "" {
		return form, nil
	}
	return form, err
}

// checkNoFileSettings refuses the settings that only package party heeds.
func (s *settings) checkNoFileSettings() error {
	for _, setting := range []struct {
		name  string
		isSet bool
	}{
		{"auth_pad", s.authPad != ""},
		{"ledger", s.ledger != ""},
		{"discard_earlier", s.discardEarlier},
		{"block", s.block != ""},
		{"earlier", s.earlier != ""},
		{"armor", s.armor},
		{"the setting key_bits", s.keyBits > 0},
		{"bit_order", s.bitOrder != ""},
		{"column", s.column != ""},
		{"sample_width", s.sampleWidth > 0},
		{"skip_bytes", s.skipBytes > 0},
		{"a key_format other than raw", s.keyFormat != "" && s.keyFormat != string(keyfile.Raw)},
	} {
		if setting.isSet {
			return invalid("%s is only for first_party and second_party", setting.name)
		}
	}
	return nil
}
