package senders

import (
	"cmp"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"strings"

	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A Claim stands for the copy that has a role. A nil Claim stands for none.
type Claim struct {
	record    *record
	role      uint8
	statePath string // without links once the copy is made, or "" if its place is unknown
	isPending bool   // its files are yet to appear
	earlier   *Claim // the one that it replaced
}

// Begin claims a role of a pad for a copy whose state will be at statePath. It returns nil if another copy has that
// role and still exists, or has been spent from. Call [Claim.End] afterwards.
func Begin(pad []byte, role uint8, statePath string) *Claim {
	lock.Lock()
	defer lock.Unlock()
	c := &Claim{record: keep(pad), role: role, statePath: statePath}
	if !c.take() {
		return nil
	}
	if role != Receiver {
		c.earlier.warnIfMoved("a new copy can send with the same bytes")
	}
	return c
}

// NoteElsewhere records that a copy in this role has been made, at a place that this process may not know.
func NoteElsewhere(pad []byte, role uint8) {
	lock.Lock()
	defer lock.Unlock()
	r := keep(pad)
	r.claims[role] = cmp.Or(r.claims[role], &Claim{record: r, role: role})
}

// Resume claims the role again if the copy could not be made before. It reports false if another has it by now.
func (c *Claim) Resume() bool {
	lock.Lock()
	defer lock.Unlock()
	return c == nil || c.record.claims[c.role] == c || c.take() || c.role == Receiver
}

func (c *Claim) take() bool {
	holder := &c.record.claims[c.role]
	if c.record.spentTo[c.role] > 0 || (*holder).exists() {
		return false
	}
	c.earlier, c.isPending = *holder, true
	*holder = c
	return true
}

func (c *Claim) exists() bool {
	if c == nil {
		return false
	}
	if c.isPending || c.statePath == "" {
		return true
	}
	_, err := os.Lstat(c.statePath)
	return !errors.Is(err, fs.ErrNotExist) && byPath[c.statePath] == c
}

// warnIfMoved is for a copy that does not exist where it was made. Nothing shows whether it was deleted, which is safe,
// or moved, which is not. A caller who expects no warning must still hear of that, so it goes to the default logger.
func (c *Claim) warnIfMoved(danger string) {
	if c == nil {
		return
	}
	path := strings.TrimSuffix(c.statePath, padstate.Suffix)
	if _, err := os.Lstat(path); err == nil && byPath[c.statePath] == c {
		return // only its state is gone, so it cannot be used
	}
	slog.Warn("amplify: a pad that this process saved is gone, and "+danger+
		". If it was moved or copied, and not deleted unused, use only one of the two", "pad", path)
}

// End records whether the copy was made. Only the first call after [Begin] or [Claim.Resume] counts.
func (c *Claim) End(isMade bool) {
	lock.Lock()
	defer lock.Unlock()
	if c == nil || !c.isPending {
		return
	}
	c.isPending = false
	if isMade {
		c.statePath = resolved(c.statePath)
		byPath[c.statePath] = c
	} else {
		c.record.claims[c.role] = c.earlier
	}
	c.earlier = nil
}

// resolved returns a name that depends on no link and no working folder, or "" if there is none.
func resolved(path string) string {
	path, err := safefile.Resolve(path, "")
	if err != nil {
		return ""
	}
	return path
}
