package sniff

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"io"
)

func isCompressed(sample []byte, whole bool) bool {
	switch {
	case HasPrefix(sample, "\x1f\x8b\x08"):
		return inflates(gzip.NewReader, sample, whole)
	case HasPrefix(sample, "\x78\x9c"), HasPrefix(sample, "\x78\xda"):
		return inflates(zlib.NewReader, sample, whole)
	case HasPrefix(sample, "BZh"): // bzip2
		return HasPrefix(sample[4:], "1AY&SY")
	case HasPrefix(sample, "\xfd7zXZ\x00"): // xz
		return crc32.ChecksumIEEE(sample[6:8]) == binary.LittleEndian.Uint32(sample[8:])
	case HasPrefix(sample, "\x5d\x00\x00"): // LZMA, of unknown length
		return HasPrefix(sample[5:], "\xff\xff\xff\xff\xff\xff\xff\xff")
	case HasPrefix(sample, "7z\xbc\xaf\x27\x1c\x00"): // 7-Zip
		return true
	case HasPrefix(sample, "\x28\xb5\x2f\xfd"):
		return isZstd(sample, whole)
	case HasPrefix(sample, "\x04\x22\x4d\x18"):
		return isLZ4(sample, whole)
	}
	return false
}

// inflates reports whether a stream passes its checksum, or is valid up to the end of the sample.
func inflates[R io.Reader](open func(io.Reader) (R, error), sample []byte, whole bool) bool {
	r, err := open(bytes.NewReader(sample))
	if err != nil {
		return false
	}
	n, err := io.Copy(io.Discard, r)
	validSoFar := !whole && err == io.ErrUnexpectedEOF && n > 0
	return err == nil || validSoFar
}

// isZstd follows the lengths of a frame's blocks to its end (RFC 8878).
func isZstd(sample []byte, whole bool) bool {
	const (
		runLengthBlock = 1
		reservedBlock  = 3
		maxBlockBytes  = 128 << 10
	)
	flags := sample[4]
	singleSegment := int(flags >> 5 & 1)
	windowBytes := 1 - singleSegment
	dictionaryBytes := []int{0, 1, 2, 4}[flags&3]
	contentSizeBytes := []int{singleSegment, 2, 4, 8}[flags>>6]
	checksumBytes := int(flags & 4)

	at := 5 + windowBytes + dictionaryBytes + contentSizeBytes
	for last := false; !last; {
		if at+3 > len(sample) {
			return !whole
		}
		header := int(ReadUnit(sample[at:at+3], false))
		last = header&1 == 1
		kind, size := header>>1&3, header>>3
		if kind == reservedBlock || size > maxBlockBytes || flags&0x18 != 0 {
			return false
		}
		if kind == runLengthBlock {
			size = 1
		}
		at += 3 + size
	}
	return at+checksumBytes == len(sample) || !whole
}

// isLZ4 checks a frame's fixed bits, and that it ends with an empty block.
func isLZ4(sample []byte, whole bool) bool {
	flags := sample[4]
	if flags&0xc2 != 0x40 || sample[5]&0xcf != 0x40 {
		return false
	}
	checksumBytes := int(flags & 4)
	return !whole || HasPrefix(sample[len(sample)-4-checksumBytes:], "\x00\x00\x00\x00")
}

// isZip checks the high bytes of the version and the method, and that the archive has its end record.
func isZip(sample []byte, whole bool) bool {
	if !HasPrefix(sample, "PK\x03\x04") || sample[5]|sample[9] != 0 {
		return false
	}
	return !whole || bytes.Contains(sample, []byte("PK\x05\x06"))
}

func isTar(sample []byte) bool {
	const headerBytes, magicOffset = 512, 257
	if len(sample) <= headerBytes {
		return false
	}
	magic := sample[magicOffset:]
	return HasPrefix(magic, "ustar\x0000") || HasPrefix(magic, "ustar  \x00")
}
