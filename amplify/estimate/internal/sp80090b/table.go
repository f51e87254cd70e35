package sp80090b

// tableBits gives a table more than twice the slots that a chain can fill.
const tableBits = 18

// A table maps a context's number and a symbol to a value other than 0. It never grows, and its misses are
// cheaper than a map's. Reset it before use.
type table []slot

type slot struct {
	key   uint32
	value int32 // 0 in an empty slot
}

func (t *table) reset() {
	if *t == nil {
		*t = make(table, 1<<tableBits)
	}
	clear(*t)
}

// find returns the slot of a key, or the empty one where it belongs.
func (t table) find(context int32, symbol byte) *slot {
	const golden = 0x9e3779b97f4a7c15 // 2^64/φ
	key := uint32(context)<<8 | uint32(symbol)
	i := uint64(key) * golden >> (64 - tableBits)
	for t[i].value != 0 && t[i].key != key {
		i = (i + 1) % (1 << tableBits)
	}
	return &t[i]
}

func (t table) insert(context int32, symbol byte, value int32) *slot {
	s := t.find(context, symbol)
	*s = slot{uint32(context)<<8 | uint32(symbol), value}
	return s
}
