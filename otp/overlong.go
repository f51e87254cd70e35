package otp

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/seedfile"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A wrong pad, as docs/reference/compatibility.md describes it, holds the padding of each row of blocks, which can be
// raw key. It is longer than its state and its seed file say. This file recognises one.

// overlong returns the error for a pad that is longer than a record says. The same seed cannot serve
// again, since the right pad starts with the same bytes as the wrong one.
func (p *Pad) overlong(padBytes int64, record string, recordedBytes int64, otherwise string) error {
	err := diag.Errorf(ErrOverlong, "%s must not be used: it has %d bytes, and %s says %d. "+
		"Such a pad may hold raw key bytes", p.path, padBytes, record, recordedBytes)
	return diag.Advise(diag.Also(err, ErrState), "Cutting it to length does not mend it. "+
		"Both parties delete the pad, its state and its seed file, and keep the key's ledger. "+
		"If no pad from this key was ever used, both then make the pad again with %s. "+
		"Otherwise use a new key, and take what was sent as exposed. See docs/reference/compatibility.md.%s",
		diag.DiscardEarlier, otherwise)
}

// Check returns [ErrOverlong] for a wrong pad that was adopted with the length that it has, which
// [Open] cannot tell from a right one. It goes by the seed file NAME.seed beside the pad NAME.pad.
//
// Such a pad refuses to send and to verify. [Pad.Decrypt] still opens its messages, which would
// otherwise be lost, but they may have been read or forged.
func (p *Pad) Check() error {
	state, err := p.load()
	if err != nil {
		return err
	}
	return p.checkAdopted(state)
}

func (p *Pad) checkAdopted(s *padstate.State) error {
	if s.Labelled() { // by its seed file, which gave the length too
		return nil
	}
	return p.checkSeedBeside(s.PadBytes)
}

// faultCouldGive reports whether a wrong pad could have padBytes in place of recordedBytes. The fault
// needed more than one row of blocks, and less than doubled a row. Nothing ties a pad to a seed file, so
// other lengths only show that the two do not belong together.
func faultCouldGive(padBytes, recordedBytes int64) bool {
	const oneRowBytes = 32760 // 2^18 bits, of which the field family takes 64 for itself
	return oneRowBytes < recordedBytes && recordedBytes < padBytes && padBytes < 2*recordedBytes
}

// checkNewLength compares a pad that has no state yet with what is known of its length.
func (p *Pad) checkNewLength(padBytes int64) error {
	switch {
	case p.wantBytes == 0:
		return p.checkSeedBeside(padBytes)
	case faultCouldGive(padBytes, p.wantBytes):
		return p.overlong(padBytes, "its seed file", p.wantBytes,
			" If that seed file belongs to another pad, give the right one instead.")
	case padBytes != p.wantBytes:
		return diag.Errorf(ErrInvalid, "the seed file is for a pad of %d bytes, and %s has %d",
			p.wantBytes, p.path, padBytes)
	}
	return nil
}

func (p *Pad) checkSeedBeside(padBytes int64) error {
	seedPath := strings.TrimSuffix(p.path, filepath.Ext(p.path)) + ".seed"
	recordedBytes := padBytesOf(seedPath)
	isItsKey := safefile.HasCompanion(p.path, frame.LedgerSuffix) // which is refused for that
	if isItsKey || !faultCouldGive(padBytes, recordedBytes) {
		return nil
	}
	return p.overlong(padBytes, seedPath, recordedBytes,
		" If that seed file belongs to another pad, move it away instead.")
}

// padBytesOf returns the length of pad that a seed file states, or 0 if it is none. It reads only the
// header, since the file is as long as the key and this runs for each message.
func padBytesOf(seedPath string) int64 {
	info, err := os.Stat(seedPath)
	if err != nil || !info.Mode().IsRegular() { // opening a pipe could wait for ever
		return 0
	}
	file, err := os.Open(seedPath)
	if err != nil {
		return 0
	}
	defer file.Close()
	seed, err := armor.Open(file, armor.Seed)
	if err != nil {
		return 0
	}
	header, _, err := seedfile.ReadHeader(seed)
	if err != nil {
		return 0
	}
	return int64(header.OutputBits / 8)
}
