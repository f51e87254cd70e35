package keyfile

// A base64State decodes one string of base64, or several that each end with their padding.
type base64State struct {
	group   int  // digits so far in a group of four
	padding int  // how many '=' must still follow
	padded  bool // the last character was '='
	inside  bool // the last token ended inside a group
	broken  bool // an earlier token ended inside a group
}

// put decodes a character, and reports whether it is valid here.
func (b *base64State) put(out *bitWriter, c byte) bool {
	value, ok := base64Digit(c)
	if ok == 1 {
		out.put(value, 6)
		b.group = (b.group + 1) % 4
		b.padded = false
		return b.padding == 0
	}
	if b.padding == 0 {
		if b.group < 2 || !b.endsClean(out) {
			return false
		}
		b.padding = 4 - b.group
		b.group = 0
	}
	b.padding--
	b.padded = true
	return c == '='
}

// endsClean drops the bits past the last whole byte, and reports whether they were zero, as an encoder
// leaves them. Other values show that the text was truncated.
func (b *base64State) endsClean(out *bitWriter) bool {
	spare := out.pending & (1<<(out.total&7) - 1)
	out.dropPending()
	return spare == 0
}

func (b *base64State) endToken() {
	b.broken = b.broken || b.inside
	b.inside = b.group != 0
}

func (b *base64State) finish(out *bitWriter, strict bool) error {
	switch {
	case b.group == 1 || b.padding > 0 || !b.endsClean(out):
		return refuse("it is base64, but does not end on a whole byte: a character is missing")
	case strict && b.broken && !b.padded:
		return adviseFormat(refuse("it is base64 whose lines end inside groups of four, "+
			"so it could be one key or several without their padding"), Base64)
	}
	return nil
}
