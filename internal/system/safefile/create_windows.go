package safefile

import (
	"fmt"
	"io/fs"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Security descriptors for a secret file, in SDDL. O: names the owner. D:P starts a protected DACL, which
// takes no entries from the folder. Its one entry allows (A) full access (FA).
const (
	// forUser takes the user's SID. By default, an elevated process would give the file to all administrators.
	forUser = "O:%[1]sD:P(A;;FA;;;%[1]s)"
	// forOwner serves whoever the file system makes the owner (OW).
	forOwner = "D:P(A;;FA;;;OW)"
)

// createFile is replaced by tests, to see what is asked for and to act as a file server.
var createFile = windows.CreateFile

// createNew makes a file where there is none, and opens it to read and write. Windows ignores modes, so a
// secret file gets a DACL. It has that from the start, since a handle keeps the access that it was opened with.
func createNew(path string, mode fs.FileMode) (*os.File, error) {
	if mode != Secret {
		return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	}
	token, err := windows.GetCurrentThreadEffectiveToken().GetTokenUser()
	if err != nil {
		return nil, err
	}
	file, err := createWith(path, fmt.Sprintf(forUser, token.User.Sid))
	if err == windows.ERROR_INVALID_OWNER { // a file server may know the user by another account
		return createWith(path, forOwner)
	}
	return file, err
}

func createWith(path, sddl string) (*os.File, error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	descriptor, err := windows.SecurityDescriptorFromString(sddl)
	if err != nil {
		return nil, err
	}
	security := &windows.SecurityAttributes{SecurityDescriptor: descriptor}
	security.Length = uint32(unsafe.Sizeof(*security))

	// These are the arguments of os.OpenFile, which has no way to pass a descriptor.
	const (
		access = windows.GENERIC_READ | windows.GENERIC_WRITE
		share  = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE
		flags  = windows.FILE_ATTRIBUTE_NORMAL | windows.FILE_FLAG_OPEN_REPARSE_POINT
	)
	handle, err := createFile(name, access, share, security, windows.CREATE_NEW, flags, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), path), nil
}
