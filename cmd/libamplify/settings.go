//go:build cgo

package main

import (
	"maps"
	"slices"
	"strings"
)

// settings are named after the command's flags. A nil pointer is one that was left out.
type settings struct {
	// The entropy.
	leak, minEntropy, sampleBits          *int
	leakShare, entropyRate, qber, quality *float64
	decoy                                 *[]byte
	decoyProof                            string

	// The rest of the plan.
	epsilon, log2Epsilon, smoothing, log2Smoothing       *float64
	errors, seedLeakShare, replyShare                    *float64
	outBits, confirmBits, seedLeak, spentBits, totalBits *int
	family, design                                       string
	fieldBits                                            int

	// Where the seed comes from, and why it is trusted.
	seedSource           string
	seedData             *[]byte
	fingerprint, authPad string
	unauthenticated      bool

	// Files.
	keyFormat, bitOrder, column, ledger string
	block, earlier                      string
	keyBits, sampleWidth, skipBytes     int
	armor, discardEarlier, receiveOnly  bool

	// How the work is done.
	kernel             string
	threads, maxMemory int
}

func (s *settings) fields() map[string]any {
	return map[string]any{
		"leak": &s.leak, "leak_share": &s.leakShare, "min_entropy": &s.minEntropy, "entropy_rate": &s.entropyRate,
		"qber": &s.qber, "sample_bits": &s.sampleBits, "quality": &s.quality,
		"decoy": &s.decoy, "decoy_proof": &s.decoyProof,

		"epsilon": &s.epsilon, "log2_epsilon": &s.log2Epsilon,
		"smoothing": &s.smoothing, "log2_smoothing": &s.log2Smoothing,
		"errors": &s.errors, "seed_leak": &s.seedLeak, "seed_leak_share": &s.seedLeakShare,
		"out_bits": &s.outBits, "confirm_bits": &s.confirmBits, "reply_share": &s.replyShare,
		"spent_bits": &s.spentBits, "total_bits": &s.totalBits,
		"family": &s.family, "field_bits": &s.fieldBits, "design": &s.design,

		"seed_source": &s.seedSource, "seed_data": &s.seedData,
		"fingerprint": &s.fingerprint, "auth_pad": &s.authPad, "unauthenticated": &s.unauthenticated,

		"key_format": &s.keyFormat, "bit_order": &s.bitOrder, "column": &s.column, "ledger": &s.ledger,
		"key_bits": &s.keyBits, "sample_width": &s.sampleWidth, "skip_bytes": &s.skipBytes,
		"block": &s.block, "earlier": &s.earlier,
		"armor": &s.armor, "discard_earlier": &s.discardEarlier, "receive_only": &s.receiveOnly,

		"kernel": &s.kernel, "threads": &s.threads, "max_memory": &s.maxMemory,
	}
}

// set takes an int64, a float64, a string or bytes. An integer also serves as a real number.
func (s *settings) set(name string, value any) error {
	fields := s.fields()
	n, isInteger := value.(int64)
	switch field := fields[name].(type) {
	case nil:
		names := slices.Sorted(maps.Keys(fields))
		return invalid("no setting is named %q; choose from %s", name, strings.Join(names, ", "))
	case *string:
		return assign(name, value, func(text string) { *field = text })
	case **[]byte:
		return assign(name, value, func(data []byte) { *field = &data })
	case **float64:
		if isInteger {
			value = float64(n)
		}
		return assign(name, value, func(x float64) { *field = &x })
	case *bool:
		if !isInteger || n != 0 && n != 1 {
			return invalid("%s must be 0 or 1", name)
		}
		*field = n == 1
	case *int:
		return assignCount(name, value, func(count int) { *field = count })
	case **int:
		return assignCount(name, value, func(count int) { *field = &count })
	}
	return nil
}

func assign[T any](name string, value any, store func(T)) error {
	typed, ok := value.(T)
	if !ok {
		return invalid("%s must be %s, and not %s", name, typeName(typed), typeName(value))
	}
	store(typed)
	return nil
}

func assignCount(name string, value any, store func(int)) error {
	n, _ := value.(int64) // assign refuses any other type
	if err := checkCount(name, n); err != nil {
		return err
	}
	return assign(name, value, func(n int64) { store(int(n)) })
}

func typeName(value any) string {
	switch value.(type) {
	case int64:
		return "an integer"
	case float64:
		return "a real number"
	case string:
		return "text"
	}
	return "bytes"
}

// countGiven returns how many of the conditions hold.
func countGiven(given ...bool) (count int) {
	for _, holds := range given {
		if holds {
			count++
		}
	}
	return count
}
