package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/diag"
)

// onExFAT returns a folder on exfat-fuse, which ignores case and has a cache for each spelling of a path.
func onExFAT(t *testing.T) folder {
	if testing.Short() || os.Geteuid() != 0 {
		t.Skip("needs root, and a run without -short")
	}
	outside := newFolder(t)
	out, status := outside.shell(`
		truncate -s 16M image
		mkfs.exfat image
		mkdir drive
		device=$(losetup --find --show image)
		trap 'losetup --detach "$device"' EXIT # which takes effect when it is unmounted
		mount.exfat-fuse "$device" drive`)
	if status != 0 {
		t.Skipf("needs exfatprogs, exfat-fuse, a loop device and FUSE: %s", out)
	}
	drive := folder{t, filepath.Join(outside.path, "drive")}
	t.Cleanup(func() { drive.must(exec.Command("umount", "--lazy", drive.path).Run()) })
	drive.must(os.Mkdir(filepath.Join(drive.path, "Keys"), 0o700))
	return drive
}

func TestSpellingsOfAPadShareItsStateAndLock(t *testing.T) {
	f := onExFAT(t)
	f.write("Keys/k.pad", shake(4096))
	f.run("pad init Keys/k.pad --role first")
	out, status := f.shell(`
		for pad in Keys/k.pad Keys/K.PAD Keys/k.pad KEYS/k.pad Keys/k.pad; do
			amplify encrypt --pad "$pad" -o message --json <<<hello | grep offset
			rm message
		done | sort -u | wc -l`)
	if status != 0 || out != "5\n" {
		t.Errorf("status %d, and the number of different offsets in five messages is %s", status, out)
	}

	const timedOut = 124
	out, status = f.shell("flock --close Keys/k.pad timeout 0.5 amplify encrypt --pad KEYS/K.PAD -o x </dev/null")
	if status != timedOut {
		t.Errorf("one spelling did not wait for the lock on another: status %d: %s", status, out)
	}
}

func TestSpellingsOfAKeyShareItsLedger(t *testing.T) {
	f := onExFAT(t)
	f.write("Keys/k.bin", shake(1000))
	out, status := f.shell(`
		extract() { amplify --leak 200 --out-bits 256 -o "$1.pad" --seed-out "$1.seed" --key "$2" >/dev/null; }
		extract 1 Keys/k.bin
		extract 2 Keys/K.BIN
		extract 3 Keys/k.bin
		extract 4 - <KEYS/K.bin
		extract 5 Keys/k.bin &
		extract 6 keys/K.BIN &
		wait
		grep -c first Keys/k.bin.used`)
	if status != 0 || out != "6\n" {
		t.Errorf("status %d, and the number of six extractions that are listed is %s", status, out)
	}
}

func TestAnotherSpellingIsTheSameFile(t *testing.T) {
	f := onExFAT(t)
	f.write("Keys/k.bin", shake(1000))
	f.write("Keys/a.pad", shake(1000))
	f.run("pad init Keys/a.pad --role first")
	for line, words := range map[string]string{
		"amplify --key Keys/k.bin --key-bits 2000 --leak 200 --seed-source KEYS/K.BIN": "is the key itself",
		"amplify encrypt --pad Keys/a.pad -o message Keys/A.PAD":                       "is the pad itself",
	} {
		if out, status := f.shell(line); status != diag.StatusUsage || !strings.Contains(out, words) {
			t.Errorf("%s: status %d: %s", line, status, out)
		}
	}
}
