package cli

import (
	"cmp"

	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp/store"
)

type storeCommand struct {
	Init   storeInitCommand   `cmd:"" help:"Turn an unused pad into a store of keys."`
	Take   storeTakeCommand   `cmd:"" help:"Print new keys, with their ids."`
	Claim  storeClaimCommand  `cmd:"" help:"Print the keys that the other party took under these ids."`
	Status storeStatusCommand `cmd:"" help:"Print what a store holds, as JSON."`
}

// storeArgument names an existing store.
type storeArgument struct {
	Store string `arg:"" predictor:"file" help:"The store's folder."`
}

type storeInitCommand struct {
	Store      string       `arg:"" predictor:"file" help:"A new or empty folder."`
	Pad        string       `required:"" placeholder:"FILE" predictor:"file" help:"The pad, which gives the role."`
	ReplyShare *terms.Share `placeholder:"SHARE" help:"The share of the keys that the second party takes (default: 50%)."`
}

func (*storeInitCommand) Help() string {
	return `This spends the pad. Both parties do it with their own copies, which must be unused, and with the same
--reply-share. Example:

    amplify store init alice --pad secret.pad`
}

func (c *storeInitCommand) Run(s *session) error {
	pad, err := s.openPad(c.Pad)
	if err != nil {
		return err
	}
	keys, err := store.Init(s.ctx, c.Store, pad, terms.StoreOptions(c.ReplyShare)...)
	if err != nil {
		return err
	}
	status, err := keys.Status()
	if err != nil {
		return err
	}
	var r report
	r.field("Store", "%s, made from %s, which is now spent", c.Store, c.Pad)
	r.field("Store id", "%s", diag.Grouped(status.ID))
	r.field("Role", "%v", status.Role)
	r.field("Available", "%d bits to take here", status.AvailableBits)
	r.line("")
	if status.AvailableBits == 0 {
		r.line("A pad's first 4 KiB are kept for `amplify link`, which can add keys.")
	}
	r.line("Take no key until the other party has a store with this id, in the other role.")
	r.line("Never copy the store or restore it from a backup: each copy would give the same keys.")
	return s.afterOutputs(s.print(&r, status))
}

type storeTakeCommand struct {
	storeArgument
	Bits  terms.Count `default:"256" placeholder:"N" help:"The length of each key: whole bytes, from 128 bits (default: 256)."`
	Count terms.Count `default:"1" placeholder:"N" help:"How many keys, up to 16384 (default: 1)."`
}

func (*storeTakeCommand) Help() string {
	return `The keys are printed once, as a key container of ETSI GS QKD 014. Send the ids to the other party. Example:

    amplify store take alice --bits 256 --count 2`
}

func (c *storeTakeCommand) Run(s *session) error {
	keys, err := store.Open(c.Store)
	if err != nil {
		return err
	}
	return s.printKeys(keys.Take(s.ctx, int(c.Bits), int(c.Count)))
}

type storeClaimCommand struct {
	storeArgument
	IDs []string `arg:"" name:"id" help:"The key_ID of each key."`
}

func (c *storeClaimCommand) Run(s *session) error {
	keys, err := store.Open(c.Store)
	if err != nil {
		return err
	}
	return s.printKeys(keys.Claim(s.ctx, c.IDs...))
}

// printKeys prints those that a request gave, even if they came with an error.
func (s *session) printKeys(keys []store.Key, err error) error {
	if keys == nil {
		return err
	}
	container := store.Container(keys)
	defer clear(container)
	for _, key := range keys {
		clear(key.Bytes)
	}
	_, writeErr := s.stdout.Write(container)
	if writeErr = cmp.Or(writeErr, safefile.SyncIfAble(s.stdout)); writeErr != nil {
		// This hides the kind of the error, so that even a closed pipe is reported.
		lost := diag.Errorf(nil, "the keys are spent, but could not be written: %v", writeErr)
		return diag.Advise(lost, "They cannot be had again. Take new ones.")
	}
	if err != nil {
		s.caution(terms.Unzeroed(err))
		s.warningLines().WriteTo(s.stderr)
	}
	return nil
}

type storeStatusCommand struct{ storeArgument }

func (c *storeStatusCommand) Run(s *session) error {
	keys, err := store.Open(c.Store)
	if err != nil {
		return err
	}
	status, err := keys.Status()
	if err != nil {
		return err
	}
	return writeJSON(s.stdout, status, nil)
}
