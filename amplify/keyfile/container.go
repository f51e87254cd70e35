package keyfile

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"io"
)

// container says what a binary file is, if it is of a kind that wraps its contents. A short magic
// number counts only if the structure behind it holds, since a random key may start with one.
func container(sample []byte, whole bool) string {
	const compressed = "compressed; unpack it first"
	switch {
	case len(sample) < minText:
	case hasPrefix(sample, "\x1f\x8b\x08") && inflates(gzip.NewReader, sample, whole),
		hasPrefix(sample, "\x78\x9c") && inflates(zlib.NewReader, sample, whole),
		hasPrefix(sample, "\x78\xda") && inflates(zlib.NewReader, sample, whole),
		hasPrefix(sample, "BZh") && hasPrefix(sample[4:], "1AY&SY"),
		hasPrefix(sample, "\xfd7zXZ\x00") && crc32.ChecksumIEEE(sample[6:8]) == binary.LittleEndian.Uint32(sample[8:]),
		hasPrefix(sample, "7z\xbc\xaf\x27\x1c\x00"),
		hasPrefix(sample, "\x28\xb5\x2f\xfd") && isZstd(sample, whole),
		hasPrefix(sample, "\x04\x22\x4d\x18") && isLZ4(sample, whole):
		return compressed
	case hasPrefix(sample, "PK\x03\x04") && sample[5]|sample[9] == 0 && (!whole || bytes.Contains(sample, []byte("PK\x05\x06"))):
		return "a compressed archive, such as a .zip, an .npz or a spreadsheet; take the key out of it first"
	case len(sample) > 512 && (hasPrefix(sample[257:], "ustar\x0000") || hasPrefix(sample[257:], "ustar  \x00")):
		return "a tar archive; take the key out of it first"
	case hasPrefix(sample, "\x89amplify "):
		return "a seed file, a message or a pad's state, and not a bare string of bits"
	case hasPrefix(sample, "\x89HDF\r\n\x1a\n"), hasPrefix(sample, "MATLAB 5"), hasPrefix(sample, "MATLAB 7"),
		hasPrefix(sample, "\x89PNG\r\n\x1a\n"), hasPrefix(sample, "%PDF-1."), hasPrefix(sample, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
		hasPrefix(sample, "RIFF") && hasPrefix(sample[8:], "WAVE"),
		isPickle(sample, whole):
		return "another program's file, with headers that are not secret; export the key alone"
	}
	return ""
}

// inflates reports whether a stream passes its checksum, or is sound for as long as the sample goes.
func inflates[R io.Reader](open func(io.Reader) (R, error), sample []byte, whole bool) bool {
	r, err := open(bytes.NewReader(sample))
	if err != nil {
		return false
	}
	n, err := io.Copy(io.Discard, r)
	return err == nil || !whole && err == io.ErrUnexpectedEOF && n > 0
}

// isZstd follows the lengths of a frame's blocks to its end (RFC 8878).
func isZstd(sample []byte, whole bool) bool {
	flags := sample[4]
	single := int(flags >> 5 & 1)
	at := 5 + (1 - single) + []int{0, 1, 2, 4}[flags&3] + []int{single, 2, 4, 8}[flags>>6]
	for last := false; !last; {
		if at+3 > len(sample) {
			return !whole
		}
		header := int(readUnit(sample[at:at+3], false))
		kind, size := header>>1&3, header>>3
		if kind == 3 || size > 128<<10 || flags&0x18 != 0 {
			return false
		}
		if kind == 1 {
			size = 1
		}
		at, last = at+3+size, header&1 == 1
	}
	return at+int(flags&4) == len(sample) || !whole
}

// isLZ4 checks a frame's fixed bits, and that it ends with an empty block.
func isLZ4(sample []byte, whole bool) bool {
	flags := sample[4]
	return flags&0xc2 == 0x40 && sample[5]&0xcf == 0x40 && (!whole || hasPrefix(sample[len(sample)-4-int(flags&4):], "\x00\x00\x00\x00"))
}

// isPickle knows the length of a frame, the usual starts and ends of the protocols before frames, and
// a long string of bytes.
func isPickle(sample []byte, whole bool) bool {
	if hasPrefix(sample, "\x80\x04\x95") || hasPrefix(sample, "\x80\x05\x95") {
		return hasPrefix(sample[7:], "\x00\x00\x00\x00")
	}
	for version := byte(2); version <= 5; version++ {
		for _, start := range []string{"c_codecs", "cnumpy", "]q\x00("} {
			if hasPrefix(sample, string([]byte{0x80, version})+start) {
				return true
			}
		}
		if hasPrefix(sample, string([]byte{0x80, version, 'B'})) && (!whole && sample[6] < 0x10 || bytes.HasSuffix(sample, []byte("\x00."))) ||
			hasPrefix(sample, string([]byte{0x80, version, 'C'})) && bytes.HasSuffix(sample, []byte("q\x00.")) {
			return true
		}
	}
	return false
}
