package memory

import (
	"testing"
	"testing/fstest"
)

func TestAvailable(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no group": {nil, 921_600},
		"version 2, limit on the parent": {map[string]string{
			"proc/self/cgroup":               "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max":   "max\n",
			"sys/fs/cgroup/a/memory.max":     "5000\n",
			"sys/fs/cgroup/a/memory.current": "4000\n",
			"sys/fs/cgroup/a/memory.stat":    "anon 1000\nfile 3000\ninactive_file 2000\nactive_file 1000\n",
		}, 3600},
		// Of the files, 1600 bytes are in tmpfs and 800 are locked. Only 400 of files and 50 of slab can go.
		"version 2, memory that stays": {map[string]string{
			"proc/self/cgroup":             "0::/\n",
			"sys/fs/cgroup/memory.max":     "5000\n",
			"sys/fs/cgroup/memory.current": "4150\n",
			"sys/fs/cgroup/memory.stat": "anon 1000\nfile 2800\nkernel 250\nsock 100\nshmem 1600\n" +
				"inactive_anon 2600\ninactive_file 300\nactive_file 100\nunevictable 800\nslab_reclaimable 50\n",
		}, (5000 - 1000 - 1600 - 800 - 200 - 100) * 9 / 10},
		"version 2, throttled below its limit": {map[string]string{
			"proc/self/cgroup":             "0::/\n",
			"sys/fs/cgroup/memory.max":     "5000\n",
			"sys/fs/cgroup/memory.high":    "3000\n",
			"sys/fs/cgroup/memory.current": "1000\n",
		}, 1800},
		"version 2, over its limit": {map[string]string{
			"proc/self/cgroup":             "0::/\n",
			"sys/fs/cgroup/memory.max":     "5000\n",
			"sys/fs/cgroup/memory.current": "6000\n",
		}, 0},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/x\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
		}, 1800},
		"version 1, memory that stays": {map[string]string{
			"proc/self/cgroup":                                "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":      "5000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes":      "4000\n",
			"sys/fs/cgroup/memory/memory.kmem.usage_in_bytes": "200\n",
			"sys/fs/cgroup/memory/memory.stat": "inactive_file 1\nactive_file 2\ntotal_cache 2800\ntotal_rss 1000\n" +
				"total_shmem 1600\ntotal_inactive_file 300\ntotal_active_file 100\ntotal_unevictable 800\n",
		}, (5000 - 1000 - 1600 - 800) * 9 / 10},
		"version 1, with a usage that lags": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "5000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "100\n",
			"sys/fs/cgroup/memory/memory.stat":           "total_inactive_file 300\n",
		}, 4500},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000 kB\nMemAvailable:   1000 kB\n")}}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := availableIn(root); got != c.want {
			t.Errorf("%s: %d bytes, want %d", name, got, c.want)
		}
	}
}
