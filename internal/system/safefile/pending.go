package safefile

import (
	"os"
	"sync"
)

// pending holds what must not outlive the process. Its lock is held while names change.
var pending = struct {
	sync.Mutex
	paths map[string]*os.File
	undos map[*func()]bool
}{paths: map[string]*os.File{}, undos: map[*func()]bool{}}

// OnAbandon has [Abandon] call undo, until stop is called. undo must not create or publish files.
func OnAbandon(undo func()) (stop func()) {
	pending.Lock()
	defer pending.Unlock()
	pending.undos[&undo] = true
	return func() {
		pending.Lock()
		defer pending.Unlock()
		delete(pending.undos, &undo)
	}
}

// TempFolder makes a private folder, and returns it with the function that removes it.
func TempFolder(pattern string) (path string, remove func(), err error) {
	pending.Lock()
	defer pending.Unlock()
	path, err = os.MkdirTemp("", pattern)
	if err != nil {
		return "", nil, err
	}
	pending.paths[path] = nil
	return path, func() { os.RemoveAll(path) }, nil
}

// sequences is held for reading by each call of [Uninterrupted].
var sequences sync.RWMutex

// Uninterrupted runs steps that belong together, and that [Abandon] must not come between.
func Uninterrupted(steps func() error) error {
	sequences.RLock()
	defer sequences.RUnlock()
	return steps()
}

// Abandon removes all that is unfinished, for a process that is about to end. It waits for each
// [Publish] and [Uninterrupted] that is under way, and blocks every later one.
func Abandon() {
	sequences.Lock()
	pending.Lock()
	for path, file := range pending.paths {
		if file != nil {
			file.Close()
		}
		os.RemoveAll(path)
	}
	for undo := range pending.undos {
		(*undo)()
	}
}
