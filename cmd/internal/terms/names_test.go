package terms

import (
	"math"
	"testing"
)

func TestAValueOutOfRangeIsAFaultUntilItIsMended(t *testing.T) {
	var terms Terms
	for _, c := range []struct {
		name      string
		value     any
		isFaulted bool
	}{
		{"leak", " 7 % ", false},
		{"max_memory", int64(math.MaxInt64), false},
		{"epsilon", -128.0, true},
		{"threads", int64(1), true},
		{"epsilon", 1e-10, false},
		{"errors", 1.5, true},
		{"errors", 0.02, false},
		{"leak_share", 0.5, true},
	} {
		if err := terms.Set(c.name, c.value); err != nil {
			t.Errorf("%s = %v: %v", c.name, c.value, err)
		}
		if err := terms.Fault(); (err != nil) != c.isFaulted {
			t.Errorf("after %s = %v, the fault is %v", c.name, c.value, err)
		}
	}
}
