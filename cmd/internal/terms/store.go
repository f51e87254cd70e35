package terms

import "github.com/privamp/privamp/otp/store"

// StoreOptions returns those of a new store. A nil share is the default.
func StoreOptions(replyShare *Share) []store.Option {
	if replyShare == nil {
		return nil
	}
	return []store.Option{store.WithReplyShare(replyShare.float())}
}
