//go:build linux

package main

import (
	"maps"
	"strings"
	"testing"
)

// The block at 0x1000 runs twice with three instructions, and then once with one.
const sample = `----------------
IN: main.f
0x00001000:  f94003e0  ldr      x0, [sp]
0x00001004:  910023e1  add      x1, sp, #8
0x00001008:  14000002  b        #0x2000

Trace 0: 0x7ff200000100 [0000000001009331/0000000000001000/00000001/00000200] main.f
----------------
IN: a/b.g
0x00002000:  d1000400  sub      x0, x0, #1
0x00002004:  17fff558  b        #0x1000

Trace 0: 0x7ff200000200 [0000000001009331/0000000000002000/00000001/00000200] a/b.g
Trace 1: 0x7ff200000100 [0000000001009331/0000000000001000/00000001/00000200] main.f
----------------
IN: main.f
0x00001000:  f94003e0  ldr      x0, [sp]

Trace 0: 0x7ff200000300 [0000000001009331/0000000000001000/00000001/00000201] main.f
`

func TestReadLog(t *testing.T) {
	got, err := readLog(strings.NewReader(sample))
	if want := (profile{"main.f": 7, "a/b.g": 2}); err != nil || !maps.Equal(got, want) {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
	got.subtract(profile{"main.f": 3})
	if got.total() != 6 {
		t.Errorf("9 less 3 instructions are %d", got.total())
	}
}

func TestReadLogRejectsWhatItCannotCount(t *testing.T) {
	for _, log := range []string{
		"Trace 0: 0x7ff200000100 [0000000001009331/0000000000001000/00000001/00000200] main.f\n",
		"0x00001000:  f94003e0  ldr      x0, [sp]\n",
		"IN: main.f\n0x00001000:  \nOBJD-T: e00340f9e1230091\n",
	} {
		if _, err := readLog(strings.NewReader(log)); err == nil {
			t.Errorf("no error for %q", log)
		}
	}
}
