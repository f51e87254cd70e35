package otp_test

import (
	"os"
	"testing"
	"time"

	"golang.org/x/sys/windows"
)

// A rename holds its file open with the right to delete it, which keeps readers out.
func TestStateIsReadOnceItsRenameEnds(t *testing.T) {
	alice, _ := newParties(t, random(1, 400), 0)
	name := must(windows.UTF16PtrFromString(alice.path + ".state"))
	const share = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	renaming := must(windows.CreateFile(name, windows.DELETE, share, nil, windows.OPEN_EXISTING, 0, 0))
	time.AfterFunc(200*time.Millisecond, func() { windows.CloseHandle(renaming) })
	if _, err := alice.Status(); err != nil {
		t.Error(err)
	}
}

func TestStateIsReplacedOnceItsReaderEnds(t *testing.T) {
	alice, _ := newParties(t, random(1, 400), 0)
	reader := must(os.Open(alice.path + ".state"))
	time.AfterFunc(200*time.Millisecond, func() { reader.Close() })
	if _, err := alice.send(nil); err != nil {
		t.Error(err)
	}
}

func TestNothingIsSentWhileTheStateIsHeldOpen(t *testing.T) {
	alice, _ := newParties(t, random(1, 400), 0)
	before := alice.files()
	viewer := must(os.Open(alice.path + ".state"))
	defer viewer.Close()
	message, err := alice.send([]byte("at noon"))
	if err == nil || len(message) > 0 || alice.files() != before {
		t.Errorf("got %v and %d bytes of message", err, len(message))
	}
}
