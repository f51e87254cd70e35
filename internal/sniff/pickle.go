package sniff

// Python's pickles have a magic of two bytes at most, so they are told by the opcodes that follow it.

// pickledModules are named near the start of a pickle of bytes, of an array or of most other objects.
var pickledModules = []string{
	"c_codecs\n", "cnumpy.", "c__builtin__\n", "cbuiltins\n", "ccopy_reg\n", "ccopyreg\n", "c__main__\n",
	"carray\n", "cbitarray", "ccollections\n", "cpandas.",
}

func isPickle(sample []byte, whole bool) bool {
	head := sample[:min(len(sample), 128)]
	for _, module := range pickledModules {
		if contains(head, module) {
			return true
		}
	}
	if HasPrefix(sample, "\x80\x04\x95") || HasPrefix(sample, "\x80\x05\x95") { // a frame, with a 64-bit length
		return HasPrefix(sample[7:], "\x00\x00\x00\x00")
	}
	for version := byte(2); version <= 5; version++ {
		for _, opcode := range []string{"}", "]", "B", "C", "T", "U", "X"} {
			if HasPrefix(sample, string([]byte{0x80, version})+opcode) {
				return isPickledValue(sample[2:], whole)
			}
		}
	}
	// Protocol 1 has no magic. Its list of small numbers has K before each.
	return HasPrefix(sample, "]q\x00(K") && HasPrefix(sample[6:], "K") && HasPrefix(sample[8:], "K")
}

// isPickledValue checks what follows an opcode that starts a dictionary, a list or a string. Each is
// put in the first place of the memo, which is 0 or, from Python 2, 1.
func isPickledValue(value []byte, whole bool) bool {
	isMemo := func(b []byte) bool { return HasPrefix(b, "q\x00") || HasPrefix(b, "q\x01") }
	var end uint64
	switch value[0] {
	case '}', ']':
		return isMemo(value[1:]) && firstItems.Has(value[3]) == 1
	case 'C', 'U':
		end = 2 + uint64(value[1])
	default:
		end = 5 + ReadUnit(value[1:5], false)
	}
	if end >= uint64(len(value)) {
		return !whole && value[0] == 'B' && end < 1<<28
	}
	return isMemo(value[end:]) && (!whole || value[len(value)-1] == '.')
}

// firstItems are the opcodes with which the items of a list or of a dictionary begin.
var firstItems = NewCharset("(BCKTUX")
