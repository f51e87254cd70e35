package kernel

import (
	"slices"
	"strings"
	"testing"
)

func TestChoose(t *testing.T) {
	t.Setenv("AMPLIFY_KERNEL", "")
	if got, err := Choose(""); err != nil || got != slices.Max(Available()) {
		t.Errorf("the default is %v, %v", got, err)
	}
	for tier := range tierCount {
		got, err := Choose(tier.String())
		if slices.Contains(Available(), tier) {
			if err != nil || got != tier {
				t.Errorf("Choose(%v) = %v, %v", tier, got, err)
			}
		} else if err == nil || !strings.Contains(err.Error(), "cannot run") {
			t.Errorf("Choose(%v) gave the error %v", tier, err)
		}
	}
	t.Setenv("AMPLIFY_KERNEL", "generic")
	if got, err := Choose(""); err != nil || got != Generic {
		t.Errorf("the environment chose %v, %v", got, err)
	}
	t.Setenv("AMPLIFY_KERNEL", "sse9")
	const want = `AMPLIFY_KERNEL: kernel "sse9" does not exist`
	if _, err := Choose(""); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("an unknown name gave the error %v", err)
	}
}
