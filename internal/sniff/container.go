package sniff

import "bytes"

// Container describes a binary file that wraps its contents, or returns "". A short magic number counts
// only if the structure behind it is valid, since a random key may start with one. whole says that the
// sample is the whole file.
func Container(sample []byte, whole bool) string {
	switch {
	case len(sample) < MinText: // the tests below rely on this length
		return ""
	case isCompressed(sample, whole):
		return "compressed data; unpack it first"
	case isZip(sample, whole):
		return "a compressed archive, such as a .zip, an .npz or a spreadsheet; take the key out of it first"
	case isTar(sample):
		return "a tar archive; take the key out of it first"
	case HasPrefix(sample, "\x89amplify "):
		return "a seed file, a message or a pad's state, and not a bare string of bits"
	case isPickle(sample, whole):
		return "a Python pickle, whose framing is not secret; export the key alone"
	case isMAT4(sample):
		return "a MAT file, whose header is not secret; export the key alone"
	case isDocument(sample):
		return "another program's file, with headers that are not secret; export the key alone"
	}
	return ""
}

// documentMagics are long enough to need no further check.
var documentMagics = []string{
	"\x89HDF\r\n\x1a\n",
	"MATLAB 5",
	"MATLAB 7",
	"\x89PNG\r\n\x1a\n",
	"%PDF-1.",
	"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", // .xls and .doc
	"SQLite format 3\x00",
	"ARROW1\x00\x00",
	"PAR1\x15\x00", "PAR1\x15\x04", "PAR1\x15\x06", // Parquet, with the type of its first page
	"Octave-1-",
	"\xac\xed\x00\x05ur", // a Java array
	"Salted__",           // from openssl enc
}

func isDocument(sample []byte) bool {
	for _, magic := range documentMagics {
		if HasPrefix(sample, magic) {
			return true
		}
	}
	return HasPrefix(sample, "RIFF") && HasPrefix(sample[8:], "WAVE")
}

// isMAT4 recognises MATLAB's version 4, which has no magic. It starts with five 32-bit integers: a type
// below 5000, the rows, the columns, 0 or 1 for complex numbers, and the length of the name that follows.
func isMAT4(sample []byte) bool {
	const headerBytes, maxNameBytes = 20, 64
	if len(sample) < headerBytes {
		return false
	}
	for _, bigEndian := range []bool{false, true} {
		field := func(i int) uint64 { return ReadUnit(sample[4*i:][:4], bigEndian) }
		nameBytes := field(4)
		if field(3)>>1|nameBytes>>8 != 0 || field(0) >= 5000 || nameBytes < 2 || nameBytes > maxNameBytes {
			continue
		}
		name := sample[headerBytes:min(len(sample), headerBytes+int(nameBytes)-1)]
		if len(name) > 0 && Count(name, isPrintable) == len(name) {
			return true
		}
	}
	return false
}

// TextContainer describes text that has addresses or other structure among its digits, or returns "".
func TextContainer(sample []byte) string {
	start := bytes.TrimLeft(sample, " \t\n[")
	head := start[:min(len(start), 1024)]
	switch {
	case HasPrefix(start, "-----BEGIN "):
		return "PEM or armor, whose contents have a structure, and are not a bare string of bits"
	case contains(head, "_RADIX") && contains(head, "CONTENT"), contains(head, "memory_initialization_"):
		return "an FPGA memory file (.mif or .coe), whose settings and addresses are not secret; export the key alone"
	case isIntelHex(start):
		return "Intel HEX, whose addresses and checksums are not secret; convert it to binary"
	}
	return ""
}

// isIntelHex checks the length and the checksum of the first record.
func isIntelHex(text []byte) bool {
	if !HasPrefix(text, ":") {
		return false
	}
	record, _, _ := bytes.Cut(text[1:], []byte("\n"))
	const overheadBytes = 5
	var sum, length uint
	for i, c := range record {
		value, _ := HexDigit(c)
		sum += value << (4 * (1 - i%2))
		if i == 1 {
			length = sum
		}
	}
	return len(record) == 2*int(length+overheadBytes) && sum%256 == 0
}

// NumPyMagic starts a .npy file. Then come two bytes of version, the length of a header, and the header: a Python
// dictionary that describes the array behind it.
const NumPyMagic = "\x93NUMPY"

// NumPyHeader returns the position of the header in b.
func NumPyHeader(b []byte) (start, length int, ok bool) {
	if len(b) < 13 || !HasPrefix(b, NumPyMagic) || b[6] < 1 || b[6] > 3 || b[7] != 0 {
		return 0, 0, false
	}
	start = 8 + 2*min(2, int(b[6])) // the length has two bytes in version 1, and four in later ones
	length = int(min(SampleBytes, ReadUnit(b[8:start], false)))
	return start, length, b[start] == '{'
}

// IsNumPy reports whether a sample starts as a .npy file does.
func IsNumPy(sample []byte) bool {
	_, _, ok := NumPyHeader(sample)
	return ok
}
