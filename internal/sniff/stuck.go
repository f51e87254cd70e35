package sniff

import (
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/privamp/privamp/internal/diag"
)

const (
	// StuckRows is the most rows that [StuckDoubt] compares.
	StuckRows = 1024
	// A place in r rows of independent bits, of which the rarer value has the share q, never changes with
	// probability about (1 - q)^r < e^-qr. So qr must reach minExpectedChanges.
	minExpectedChanges = 40
	// maxGuessedRow bounds the widths that are tried besides the known one: so many bits, and so many bytes.
	maxGuessedRow = 64
)

// StuckDoubt is for packed bits in rows, some place of which never changes, as when shots of 7 qubits fill
// a byte each. rowBits is the width that the file shows, or 0. Unless it finds one, its time is constant.
func StuckDoubt(start []byte, rowBits int) Doubt {
	var widths []int
	for width := 2; width <= 8*maxGuessedRow; width++ {
		if width <= maxGuessedRow || width%8 == 0 {
			widths = append(widths, width)
		}
	}
	if rowBits > maxGuessedRow {
		widths = append(widths, rowBits)
	}
	rarer := rarerBits(start)
	for _, width := range widths {
		rows := min(StuckRows, 8*len(start)/width)
		if rows < 2*minExpectedChanges {
			continue
		}
		shortfall := int64(rows)*rarer - minExpectedChanges*8*int64(len(start))
		if stuck := stuckPlaces(start, width, rows) &^ int(shortfall>>63); stuck > 0 {
			return stuckDoubt(stuck, width, rows)
		}
	}
	return Doubt{}
}

func stuckDoubt(stuck, width, rows int) Doubt {
	verbs := "change in its first %d rows, and count"
	if stuck == 1 {
		verbs = "changes in its first %d rows, and counts"
	}
	cause := fmt.Sprintf("%d of every %d bits never "+verbs+" as key", stuck, width, rows)
	const advice = "Save only the bits that vary, or if these are samples, give their width with %s."
	return Doubt{cause, advice, diag.SampleWidth}
}

// rarerBits returns the lesser of the numbers of ones and of zeros.
func rarerBits(data []byte) int64 {
	var ones int64
	for at := 0; at < len(data); at += 8 {
		ones += int64(bits.OnesCount64(wordAt(data, 8*at)))
	}
	excess := 2*ones - 8*int64(len(data))
	return ones - excess&^(excess>>63)
}

// stuckPlaces counts the places at which all rows agree.
func stuckPlaces(data []byte, width, rows int) (stuck int) {
	const step = 56 // the bits that wordAt always has
	for place := 0; place < width; place += step {
		first := wordAt(data, place)
		var changed uint64
		for row := 1; row < rows; row++ {
			changed |= first ^ wordAt(data, row*width+place)
		}
		stuck += bits.OnesCount64(^changed >> (64 - min(step, width-place)))
	}
	return stuck
}

// wordAt returns the bits from a place on, the first at the top. Those past the end are zero.
func wordAt(data []byte, place int) uint64 {
	rest := data[place>>3:]
	if len(rest) < 8 {
		var last [8]byte
		copy(last[:], rest)
		return binary.BigEndian.Uint64(last[:]) << (place & 7)
	}
	return binary.BigEndian.Uint64(rest) << (place & 7)
}
