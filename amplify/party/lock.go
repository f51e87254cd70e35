package party

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
)

// lockKey locks the key's file until the step ends, which guards the ledger beside it. It comes before
// any reading, since on an SMB mount a locked file can be read only through the descriptor with the lock.
//
// That descriptor is the step's own. A caller's might be shared with another step, and lock out neither.
func (s *step) lockKey(k *key) error {
	path, err := safefile.Resolve(k.path, ledger.Suffix)
	if errors.Is(err, safefile.ErrSpelling) {
		return err
	}
	if err != nil {
		return nil // it has no name, and so no ledger
	}
	locked, err := safefile.OpenLocked(s.ctx, path, os.O_RDONLY)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		return nil // another user opened it for this one, or no lock file can be made beside it
	}
	if err != nil {
		return err
	}
	s.closeLater(locked)

	now, err := os.Stat(k.path)
	if err != nil {
		return err
	}
	if !os.SameFile(now, k.info) { // it was replaced during the wait
		return diag.InFile(k.name, keyfile.ErrChanged)
	}
	k.locked = locked.File
	_, err = k.locked.Seek(k.start, io.SeekStart)
	return err
}
