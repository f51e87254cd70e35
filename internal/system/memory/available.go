package memory

import (
	"fmt"
	"math"
)

// modest is an amount of memory that is assumed to be available, so that small jobs skip the query.
const modest = 32 << 20

// Allowed returns how many of the wanted bytes may be used: no more than limit, unless that is zero,
// and no more than the system and this process's limits leave.
func Allowed(wanted, limit int64) int64 {
	if limit > 0 {
		wanted = min(wanted, limit)
	}
	if wanted <= modest {
		return wanted
	}
	return min(wanted, max(modest, available()), math.MaxInt/2)
}

// Format writes a number of bytes in binary units, rounded up, so that it can be given as a limit.
func Format(bytes int64) string {
	for _, unit := range []struct {
		name string
		size int64
	}{{"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}} {
		if bytes >= 10*unit.size || bytes > 0 && bytes%unit.size == 0 {
			return fmt.Sprint((bytes+unit.size-1)/unit.size, unit.name)
		}
	}
	return fmt.Sprint(bytes, "B")
}
