package blockfile

import (
	"os"
	"path/filepath"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/ledgerfile"
	"github.com/privamp/privamp/internal/sniff"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// checkIsBlock comes before the lock, for which a store's files would wait as long as the link runs.
func checkIsBlock(path string) error {
	info, err := safefile.Stat(path)
	if err != nil {
		return err
	}
	switch {
	case info.IsDir():
		return diag.Advise(diag.Invalid("%s is a folder", path), "Name the files in it.")
	case !info.Mode().IsRegular():
		err := diag.Invalid("%s is a pipe or a device, so no ledger can be kept beside it", path)
		return diag.Advise(err, "Save each block to a file.")
	}
	if what := ownKind(path, info.Size()); what != "" {
		return diag.Advise(diag.Invalid("%s is a %s, and not a block", path, what), "Leave it out of the list of files.")
	}
	return otp.CheckNotPad(path)
}

// ownKind says which of this program's files this is, or returns "".
func ownKind(path string, size int64) string {
	if filepath.Ext(path) == frame.LedgerSuffix || startsWith(path, ledgerfile.Heading) {
		return "ledger"
	}
	for _, f := range frame.Formats {
		if startsWith(path, f.Magic) {
			return f.Name
		}
	}
	if size == 0 && startsWith(filepath.Join(filepath.Dir(path), "state"), frame.StoreState.Magic) {
		return "store's lock"
	}
	return ""
}

// startsWith is false for a file that cannot be read. Opening it for use will report that.
func startsWith(path, prefix string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, len(prefix))
	defer clear(start)
	n, _ := file.ReadAt(start, 0)
	return sniff.HasPrefix(start[:n], prefix)
}
