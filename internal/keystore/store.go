package keystore

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// The files of a store, besides its segments.
const (
	stateName  = "state"
	secretName = "secret"     // whose lock is the store's
	queueName  = "queue"      // locked by whoever is next for the store's lock
	linkName   = "link"       // locked while a link runs
	draftName  = "unfinished" // there, and locked, while the store is made
)

// A Store names a folder, and holds nothing open. Any number of goroutines and processes may use one.
type Store struct {
	folder string // absolute

	mutex   sync.Mutex
	waiting []*request

	turn      chan struct{} // holds a value while a goroutine runs a transaction, to which the rest belongs
	zeroed    []byte        // a state file whose spent places this Store has zeroed
	isStopped bool          // whatever the disk says
}

// Open returns the store in a folder.
func Open(folder string) (*Store, error) {
	s, err := named(folder)
	if err != nil {
		return nil, err
	}
	_, _, err = s.load()
	if err != nil {
		return nil, err
	}
	return s, nil
}

func named(folder string) (*Store, error) {
	if _, err := os.Stat(folder); err != nil {
		return nil, err
	}
	absolute, err := safefile.Resolve(folder, "")
	return &Store{folder: absolute, turn: make(chan struct{}, 1)}, err
}

// Folder returns its absolute name.
func (s *Store) Folder() string { return s.folder }

func (s *Store) path(name string) string { return filepath.Join(s.folder, name) }

// load returns the state and its file. It needs no lock, since that is only ever replaced whole.
func (s *Store) load() (*state, []byte, error) {
	file, err := safefile.ReadReplaced(s.path(stateName), padstate.MaxBytes)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, nil, s.explainMissingState()
	}
	if err != nil {
		return nil, nil, err
	}
	state, err := parseState(file)
	if err != nil {
		return nil, nil, unusable(s.path(stateName), err)
	}
	return state, file, nil
}

func (s *Store) explainMissingState() error {
	if _, err := os.Stat(s.path(draftName)); err == nil {
		err := diag.Errorf(diag.ErrPadState, "%s was never finished, and may hold a copy of its pad", s.folder)
		return diag.Advise(err, "Make it again, in that folder. If its pad is spent, both parties need a new one.")
	}
	if _, err := os.Stat(s.path(secretName)); err != nil {
		err := diag.Errorf(diag.ErrPadInvalid, "%s is not a store", s.folder)
		return diag.Advise(err, "Give the folder that was made from a pad.")
	}
	return unusable(s.path(stateName), errors.New("it is missing"))
}

// A Status says what a store holds.
type Status struct {
	ID         [16]byte
	Role       uint8
	ReplyShare float64
	IsStopped  bool // it takes no more keys

	TakeBytes         int64 // that can be taken here
	MasksLeft         int64 // for this end's tags
	Blocks, NextBlock int64
	Log2Failure       float64

	IsStaged, IsReleased bool  // a block is pending; all that is confirmed can be taken
	SentMasks, SeenMasks int64 // how far this end's masks, and the peer's, are spent
	MasksHeld            int64 // for this end's tags, released or not
	Marks                Marks
}

// Status returns that of the moment.
func (s *Store) Status() (Status, error) {
	state, _, err := s.load()
	if err != nil {
		return Status{}, err
	}
	return state.status(), nil
}

func (s *state) status() Status {
	status := Status{
		ID: s.books[keys].ID, Role: s.role(), ReplyShare: s.ReplyShare, IsStopped: s.isStopped(),
		Blocks: s.Blocks, NextBlock: s.NextBlock, Log2Failure: s.Log2Failure,
		IsStaged: s.IsStaged, IsReleased: s.Released == s.Confirmed,
		SentMasks: s.untaken(masks).Start / BlockBytes, SeenMasks: s.SeenMasks, Marks: s.Marks,
	}
	status.MasksHeld = lane{masks, s.role()}.in(s.Confirmed)/BlockBytes - status.SentMasks
	if !status.IsStopped {
		status.TakeBytes, status.MasksLeft = s.untaken(keys).Len(), s.untaken(masks).Len()/BlockBytes
	}
	return status
}

func (s *state) isStopped() bool { return s.books[keys].ReceiveOnly }

// stop has a store take nothing more, since another copy of it does.
func (s *state) stop() { s.books[keys].ReceiveOnly = true }
