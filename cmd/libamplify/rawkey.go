//go:build cgo

package main

import (
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/errkind"
)

// checkInMemory is for the calls that take only raw bytes. It refuses a key that looks like anything else.
func (j *job) checkInMemory(key []byte) error {
	warning, err := j.checkRaw(key)
	j.results.warn(warning)
	return err
}

// checkRaw is [job.checkInMemory] that returns its warning, or "".
func (s *settings) checkRaw(key []byte) (warning string, err error) {
	if err := s.checkNoFileSettings(); err != nil || s.keyFormat != "" {
		return "", err
	}
	const advice = "Decode it first, since its bytes hold less entropy than they seem to. " +
		"If it is raw, set Options.Format to raw."
	k, err := keyfile.Decode(key, keyfile.Options{})
	if err != nil {
		cause, _ := errkind.Split(err, nil) // its own advice is for a file
		return "", errkind.Advise(invalid("the input does not look like raw bytes: %s", cause), advice)
	}
	defer k.Close()
	if k.Format != keyfile.Raw {
		return "", errkind.Advise(invalid("the input is not raw bytes, but %s", k.Description), advice)
	}
	if k.Warning == "" {
		return "", nil
	}
	return "the input is read as raw bytes, and first_party would say of it: " + k.Warning, nil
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
