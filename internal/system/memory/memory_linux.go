package memory

import (
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func adviseHugePages(b []byte) {
	_ = unix.Madvise(b, unix.MADV_HUGEPAGE) // only advice: small pages work too
}

func available() int64 {
	root := os.DirFS("/")
	free := availableIn(root)
	// The runtime takes address space in steps of 64 MiB, and each thread takes some more.
	const reserve = 192 << 20
	for resource, used := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			kib, _ := number(root, "proc/self/status", used)
			free = min(free, int64(limit.Cur)-kib<<10-reserve)
		}
	}
	return free
}

// availableIn returns nine tenths of the least that the machine and the process's control groups
// have left.
func availableIn(root fs.FS) int64 {
	free := leftInGroups(root)
	if kib, ok := number(root, "proc/meminfo", "MemAvailable:"); ok {
		free = min(free, kib<<10)
	}
	return free / 10 * 9
}

// number returns the integer after a label at the start of a line, or with no label, on its own.
func number(root fs.FS, file, label string) (int64, bool) {
	text, _ := fs.ReadFile(root, file) // a missing file sets no limit
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		if label == "" {
			fields = append([]string{""}, fields...)
		}
		if len(fields) >= 2 && fields[0] == label {
			n, err := strconv.ParseInt(fields[1], 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}

// populate fails before Linux 5.14, and the pages then come at their first touch.
func populate(b []byte) { unix.Madvise(b, unix.MADV_POPULATE_WRITE) }
