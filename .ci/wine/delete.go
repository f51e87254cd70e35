// .ci/windows lays this file into package safefile for the tests, and for no binary that ships.
//
// os.RemoveAll first tries a call that Wine 8 lacks, and does not know Wine's way of saying so. No test
// could then remove its folder. Go's own switch selects the call that it uses on FAT.

package safefile

import _ "unsafe" // for go:linkname

//go:linkname deleteAsOnFAT internal/syscall/windows.TestDeleteatFallback
var deleteAsOnFAT bool

func init() { deleteAsOnFAT = true }
