package kernel

import (
	"encoding/binary"
	"unsafe"
)

var (
	dot       = portable(dotGeneric)
	addRows   = portable(addRowsGeneric)
	toPlanes  table[func(planes, rows []uint64, rowStride, rowPlanes int)]
	addPlanes table[func(rows []uint64, rowStride, rowPlanes int, tiles, planes []uint64, planeCount int)]
)

// Dot returns the parity of a & b, over the length of the shorter one.
func (t Tier) Dot(a, b []byte) uint64 {
	n := min(len(a), len(b))
	sum := dot[t](a[:n&^63], b)
	if n%64 != 0 {
		sum ^= dotGeneric(a[n&^63:n], b[n&^63:])
	}
	for shift := 32; shift > 0; shift /= 2 { // bits.OnesCount may use a table
		sum ^= sum >> shift
	}
	return sum & 1
}

// DotWords is [Tier.Dot] for words, whose order of bytes does not matter to it.
func (t Tier) DotWords(a, b []uint64) uint64 {
	bytes := func(x []uint64) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 8*len(x)) }
	return t.Dot(bytes(a), bytes(b))
}

// dotGeneric returns a word with the parity of a & b.
func dotGeneric(a, b []byte) (sum uint64) {
	for ; len(a) >= 8; a, b = a[8:], b[8:] {
		sum ^= binary.LittleEndian.Uint64(a) & binary.LittleEndian.Uint64(b)
	}
	for i := range a {
		sum ^= uint64(a[i] & b[i])
	}
	return sum
}

// MatrixScratch returns the number of words of scratch that [Tier.MulAdd] needs when a has that many rows.
func MatrixScratch(rows int) int { return 4096 + 8*rows }

// MulAdd adds the matrix product a·b to c. Each is held row by row. The rows of a, a multiple of 8
// in number, have aWords words; those of b and c have bWords, a multiple of 8. a is public.
func (t Tier) MulAdd(c, a, b []uint64, rows, aWords, bWords int, scratch []uint64) {
	require(rows > 0 && rows%8 == 0 && bWords%8 == 0 && len(scratch) >= MatrixScratch(rows) &&
		len(a) == rows*aWords && len(b) == 64*aWords*bWords && len(c) == rows*bWords)
	if addPlanes[t] == nil {
		sums := (*[2048]uint64)(scratch)
		for k := range aWords {
			picks := wordColumn(a, k, aWords, scratch[4096:][:rows])
			for j := 0; j < bWords; j += 8 {
				addRows[t](c[j:], bWords, picks, b[64*k*bWords+j:], bWords, 64, sums)
			}
		}
		return
	}
	// The planes of 512 rows and 512 columns of b stay in the L1 cache while all of a passes.
	planes, tiles := scratch[:4096], scratch[4096:]
	for k := 0; k < aWords; k += 8 {
		words := min(8, aWords-k)
		for i := 0; i < rows; i += 8 {
			for w := range words {
				setTiles((*[8]uint64)(tiles[i*words+8*w:]), a[i*aWords+k+w:], aWords)
			}
		}
		for j := 0; j < bWords; j += 8 {
			toPlanes[t](planes, b[64*k*bWords+j:], bWords, 8*words)
			addPlanes[t](c[j:], bWords, rows/8, tiles, planes, 8*words)
		}
	}
}

// wordColumn returns word k of each row of a. It gathers them in buffer, unless a has no others.
func wordColumn(a []uint64, k, aWords int, buffer []uint64) []uint64 {
	if aWords == 1 {
		return a
	}
	for i := range buffer {
		buffer[i] = a[i*aWords+k]
	}
	return buffer
}

// setTiles cuts one word from each of eight rows into eight tiles, laid out as by [tile].
func setTiles(tiles *[8]uint64, rows []uint64, stride int) {
	exchange := func(a, b uint64, shift uint, mask uint64) (uint64, uint64) {
		differ := (a>>shift ^ b) & mask
		return a ^ differ<<shift, b ^ differ
	}
	const halves, quarters, eighths = 0x00000000ffffffff, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff
	t0, t4 := exchange(rows[7*stride], rows[3*stride], 32, halves)
	t1, t5 := exchange(rows[6*stride], rows[2*stride], 32, halves)
	t2, t6 := exchange(rows[5*stride], rows[stride], 32, halves)
	t3, t7 := exchange(rows[4*stride], rows[0], 32, halves)
	t0, t2 = exchange(t0, t2, 16, quarters)
	t1, t3 = exchange(t1, t3, 16, quarters)
	t4, t6 = exchange(t4, t6, 16, quarters)
	t5, t7 = exchange(t5, t7, 16, quarters)
	tiles[0], tiles[1] = exchange(t0, t1, 8, eighths)
	tiles[2], tiles[3] = exchange(t2, t3, 8, eighths)
	tiles[4], tiles[5] = exchange(t4, t5, 8, eighths)
	tiles[6], tiles[7] = exchange(t6, t7, 8, eighths)
}

// addRowsGeneric adds to row i of dst each row j of src for which picks[i] has bit j. A row is
// eight words, and srcRows is a multiple of 16, at most 64. It uses the method of the Four Russians:
// addresses depend on picks, which must be public.
func addRowsGeneric(dst []uint64, dstStride int, picks, src []uint64, srcStride, srcRows int, sums *[2048]uint64) {
	for group := range srcRows / 4 {
		table := sums[128*group:][:128]
		clear(table[:8])
		for j := range 4 {
			row := (*[8]uint64)(src[(4*group+j)*srcStride:])
			for k, word := range table[:8<<j] {
				table[8<<j+k] = word ^ row[k&7]
			}
		}
	}
	for i, pick := range picks {
		d := (*[8]uint64)(dst[i*dstStride:])
		// Four sums at a time are added in memory. Eight running totals would not stay in amd64's registers.
		for group := range srcRows / 16 {
			tables := (*[512]uint64)(sums[512*(group&3):])
			p := (*[8]uint64)(tables[8*(pick&15):])
			q := (*[8]uint64)(tables[128+8*(pick>>4&15):])
			r := (*[8]uint64)(tables[256+8*(pick>>8&15):])
			s := (*[8]uint64)(tables[384+8*(pick>>12&15):])
			pick >>= 16
			d[0] ^= p[0] ^ q[0] ^ r[0] ^ s[0]
			d[1] ^= p[1] ^ q[1] ^ r[1] ^ s[1]
			d[2] ^= p[2] ^ q[2] ^ r[2] ^ s[2]
			d[3] ^= p[3] ^ q[3] ^ r[3] ^ s[3]
			d[4] ^= p[4] ^ q[4] ^ r[4] ^ s[4]
			d[5] ^= p[5] ^ q[5] ^ r[5] ^ s[5]
			d[6] ^= p[6] ^ q[6] ^ r[6] ^ s[6]
			d[7] ^= p[7] ^ q[7] ^ r[7] ^ s[7]
		}
	}
}
