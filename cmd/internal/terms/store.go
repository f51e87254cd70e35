package terms

import (
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp/store"
)

// StoreOptions returns those of a new store. A nil share is the default.
func StoreOptions(replyShare *Share) []store.Option {
	if replyShare == nil {
		return nil
	}
	return []store.Option{store.WithReplyShare(replyShare.float())}
}

// Unzeroed returns the warning for keys that came with [store.ErrUnzeroed]. As an error, it would have scripts drop
// them.
func Unzeroed(err error) diag.Warning {
	return diag.Warn(diag.Unzeroed, "%v. The keys are good, and the next request zeroes them first.", err)
}
