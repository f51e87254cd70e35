package memory

import (
	"io/fs"
	"math"
	"path"
	"strings"
)

// A controller names the files of one version of control groups. The kernel describes them in
// Documentation/admin-guide, in cgroup-v1/memory.rst and cgroup-v2.rst.
//
// All that is charged to a group counts as used, except what the kernel can drop without swap. That is
// not the whole page cache ("file" or "cache"), which includes tmpfs, shared memory and locked pages.
// The lists of active and inactive file pages leave those out.
type controller struct {
	limits      []string
	usage       string
	reclaimable []string // fields of memory.stat
	// Version 1 has one figure for all of the kernel's memory. It counts as reclaimable, since the
	// caches of names and inodes in it can grow until they fill the group.
	kernel string
}

var (
	version1 = controller{
		limits:      []string{"memory.limit_in_bytes"},
		usage:       "memory.usage_in_bytes",
		reclaimable: []string{"total_active_file", "total_inactive_file"},
		kernel:      "memory.kmem.usage_in_bytes",
	}
	version2 = controller{
		limits:      []string{"memory.max", "memory.high"}, // past the second, the group is throttled
		usage:       "memory.current",
		reclaimable: []string{"active_file", "inactive_file", "slab_reclaimable"},
	}
)

// leftInGroups returns the least that the process's control groups, and those above them, have left.
func leftInGroups(root fs.FS) int64 {
	free := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		c := version2
		if fields[1] == "memory" {
			c = version1
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			free = min(free, c.left(root, path.Join("sys/fs/cgroup", fields[1], group)))
			if group == "/" {
				break
			}
		}
	}
	return free
}

// left returns what the group in a folder has left.
func (c controller) left(root fs.FS, folder string) int64 {
	limit := int64(math.MaxInt64)
	for _, file := range c.limits {
		if n, ok := number(root, path.Join(folder, file), ""); ok {
			limit = min(limit, n)
		}
	}
	if limit == math.MaxInt64 {
		return limit
	}
	used, _ := number(root, path.Join(folder, c.usage), "")
	for _, field := range c.reclaimable {
		n, _ := number(root, path.Join(folder, "memory.stat"), field)
		used -= n
	}
	if c.kernel != "" {
		n, _ := number(root, path.Join(folder, c.kernel), "")
		used -= n
	}
	used = max(0, used) // the counters are not read at one instant
	return max(0, limit-used)
}
