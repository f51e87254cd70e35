package safefile

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/windows"
)

// SIDs that are the same on every machine.
const (
	everyone    = "S-1-1-0"
	ownerRights = "S-1-3-4"
	localSystem = "S-1-5-18"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func currentUser() string {
	return must(windows.GetCurrentProcessToken().GetTokenUser()).User.Sid.String()
}

func underWine() bool {
	return windows.NewLazySystemDLL("ntdll.dll").NewProc("wine_get_version").Find() == nil
}

// An access is what a security descriptor says.
type access struct {
	owner     string
	allowed   []string
	protected bool
}

func accessOf(descriptor *windows.SECURITY_DESCRIPTOR) (a access) {
	if owner, _, _ := descriptor.Owner(); owner != nil {
		a.owner = owner.String()
	}
	control, _, _ := descriptor.Control()
	a.protected = control&windows.SE_DACL_PROTECTED != 0
	dacl, _, _ := descriptor.DACL()
	if dacl == nil {
		a.allowed = []string{everyone}
		return a
	}
	for i := range uint32(dacl.AceCount) {
		var entry *windows.ACCESS_ALLOWED_ACE
		must(0, windows.GetAce(dacl, i, &entry))
		if entry.Header.AceType == windows.ACCESS_ALLOWED_ACE_TYPE {
			a.allowed = append(a.allowed, (*windows.SID)(unsafe.Pointer(&entry.SidStart)).String())
		}
	}
	return a
}

func accessTo(path string) access {
	const parts = windows.OWNER_SECURITY_INFORMATION | windows.DACL_SECURITY_INFORMATION
	return accessOf(must(windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, parts)))
}

func wantAccess(t *testing.T, what string, got, want access) {
	t.Helper()
	if got.owner != want.owner || got.protected != want.protected || !slices.Equal(got.allowed, want.allowed) {
		t.Errorf("%s has %+v, want %+v", what, got, want)
	}
}

// enterOpenFolder changes to a new folder whose files everyone may use, unless they say otherwise.
func enterOpenFolder(t *testing.T) {
	path := t.TempDir()
	dacl, _, err := must(windows.SecurityDescriptorFromString("D:(A;OICI;FA;;;WD)")).DACL()
	must(0, err)
	const part = windows.DACL_SECURITY_INFORMATION
	must(0, windows.SetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, part, nil, nil, dacl, nil))
	t.Chdir(path)
}

func TestSecretFilesAreForTheirOwnerAlone(t *testing.T) {
	want := access{owner: currentUser(), allowed: []string{currentUser()}, protected: true}
	if underWine() {
		// Wine keeps only a Unix mode. It makes up a DACL from that, always unprotected and with SYSTEM.
		want.allowed = []string{localSystem, currentUser()}
		want.protected = false
	}
	enterOpenFolder(t)

	must(0, Replace("state", nil, Public))
	if got := accessTo("state"); !slices.Contains(got.allowed, everyone) {
		t.Fatalf("a public file has %+v, and not the access of its folder", got)
	}
	must(0, Replace("state", nil, Secret))
	wantAccess(t, "a replaced file", accessTo("state"), want)

	pad := must(Create("pad", Secret))
	defer pad.Close()
	wantAccess(t, "an unfinished file", accessTo(pad.hidden), want)
	must(0, Publish(pad))
	wantAccess(t, "a published file", accessTo("pad"), want)

	scratch := must(Scratch("."))
	defer scratch.Close()
	wantAccess(t, "a scratch file", accessTo(scratch.hidden), want)
}

// requests makes a secret file, and returns what each call of CreateFile asked for.
func requests(t *testing.T, refuseOwner bool) (asked []access) {
	t.Chdir(t.TempDir())
	defer func() { createFile = windows.CreateFile }()
	createFile = func(
		name *uint16, rights, share uint32, security *windows.SecurityAttributes, how, flags uint32, _ windows.Handle,
	) (windows.Handle, error) {
		a := accessOf(security.SecurityDescriptor)
		asked = append(asked, a)
		if refuseOwner && a.owner != "" {
			return windows.InvalidHandle, windows.ERROR_INVALID_OWNER
		}
		// Wine knows no OWNER RIGHTS, and would make a file that nobody can open.
		return windows.CreateFile(name, rights, share, nil, how, flags, 0)
	}
	must(0, Replace("state", nil, Secret))
	return asked
}

func TestTheDACLIsGivenAtCreation(t *testing.T) {
	asked := requests(t, false)
	if len(asked) != 1 {
		t.Fatalf("the requests are %+v", asked)
	}
	want := access{owner: currentUser(), allowed: []string{currentUser()}, protected: true}
	wantAccess(t, "the request", asked[0], want)
}

func TestAServerMayChooseTheOwner(t *testing.T) {
	asked := requests(t, true)
	if len(asked) != 2 {
		t.Fatalf("the requests are %+v", asked)
	}
	wantAccess(t, "the second request", asked[1], access{allowed: []string{ownerRights}, protected: true})
}

func TestASecretFileIsAlwaysNew(t *testing.T) {
	t.Chdir(t.TempDir())
	must(0, os.WriteFile("taken", nil, Public))
	if _, err := createNew("taken", Secret); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v", err)
	}
}
