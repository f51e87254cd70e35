package store_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

func TestSizesAreKnownBeforeAClaim(t *testing.T) {
	alice := newStore(t, random(1, 1<<18), otp.First, store.WithReplyShare(0))
	want := []int{16, 17, 1024, 1025, 0x5556, 0xaaab, 1 << 16}
	var ids []string
	for _, size := range want {
		ids = append(ids, strings.ToUpper(must(alice.Take(ctx, 8*size, 1))[0].ID))
	}
	got := must(store.ClaimSizes(append(ids, "", strings.Repeat("x", store.IDBytes))...))
	if !slices.Equal(got, append(want, 0, 0)) {
		t.Errorf("got %v, want %v", got, want)
	}
}
