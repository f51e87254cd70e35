package kernel

var (
	interleave     = portable(interleaveGeneric)
	deinterleave   = portable(deinterleaveGeneric)
	transposeLanes = portable(transposeLanesGeneric)
)

// Interleave sees rows as eight rows, and puts word i of row j in lanes[8·i + j]. The two have the
// same length, a multiple of 64, and do not overlap.
func (t Tier) Interleave(lanes, rows []uint64) {
	require(len(lanes) == len(rows) && len(rows)%64 == 0)
	interleave[t](lanes, rows)
}

// Deinterleave undoes [Tier.Interleave].
func (t Tier) Deinterleave(rows, lanes []uint64) {
	require(len(lanes) == len(rows) && len(rows)%64 == 0)
	deinterleave[t](rows, lanes)
}

func interleaveGeneric(lanes, rows []uint64) {
	n := len(rows) / 8
	for j := range 8 {
		for i, word := range rows[j*n:][:n] {
			lanes[8*i+j] = word
		}
	}
}

func deinterleaveGeneric(rows, lanes []uint64) {
	n := len(rows) / 8
	for j := range 8 {
		row := rows[j*n:][:n]
		for i := range row {
			row[i] = lanes[8*i+j]
		}
	}
}

// TransposeLanes transposes eight squares of 64×64 bits. Row i of square j is x[8·i + j].
func (t Tier) TransposeLanes(x *[512]uint64) { transposeLanes[t](x) }

func transposeLanesGeneric(x *[512]uint64) {
	// Each round exchanges one bit of the row number with the same bit of the column number.
	mask := uint64(1<<32 - 1) // the columns in which that bit is zero
	for shift := 32; shift > 0; shift /= 2 {
		for block := 0; block < len(x); block += 16 * shift {
			a, b := x[block:][:8*shift], x[block+8*shift:][:8*shift]
			for i := range a {
				differ := (a[i]>>(shift&63) ^ b[i]) & mask
				a[i] ^= differ << (shift & 63)
				b[i] ^= differ
			}
		}
		mask ^= mask << (shift / 2)
	}
}
