package compat

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/blake2b"
)

// These tests follow docs/reference/formats.md, and use none of the store's code.

func derive(purpose string, data ...[]byte) []byte {
	label := []byte("amplify store " + purpose + "\n")
	sum := blake2b.Sum256(slices.Concat(shake("pad", 16), label, slices.Concat(data...)))
	return sum[:]
}

func words(values ...uint64) []byte { return must(binary.Append(nil, binary.BigEndian, values)) }

func storeID() []byte {
	return derive("id", words(halfBytes, halfBytes, 16*127, 16*127, math.Float64bits(0.5)))[:16]
}

func startOf(name string, version byte) []byte {
	return append([]byte("\x89amplify "+name+"\r\n\x1a\x00"), version)
}

func checksummed(parts ...[]byte) []byte {
	sum := blake2b.Sum256(slices.Concat(parts...))
	return append(slices.Concat(parts...), sum[:]...)
}

// binaryOf and numberOf convert between bytes and text of 0 and 1.
func binaryOf(data []byte) string {
	return fmt.Sprintf("%0*b", 8*len(data), new(big.Int).SetBytes(data))
}

func numberOf(digits string) *big.Int {
	n, _ := new(big.Int).SetString(digits, 2)
	return n
}

// crc8 is long division by x^8 + x^2 + x + 1.
func crc8(digits string) string {
	rest := numberOf(digits + "00000000")
	for rest.BitLen() > 8 {
		rest.Xor(rest, new(big.Int).Lsh(big.NewInt(0x107), uint(rest.BitLen()-9)))
	}
	return fmt.Sprintf("%08b", rest)
}

func TestKeyIDsAreAsDocumented(t *testing.T) {
	inCopyOf(t, "store1")
	for party := range parties {
		for _, key := range storedKeys(party) {
			where := fmt.Sprintf("%b%041b%016b", party, key.start/16, key.length-1)
			keyed := binaryOf(derive("key id", storeID(), words(numberOf(where).Uint64()))[:7])
			bits := where[:48] + "1000" + where[48:] + keyed[:2] + "10" + keyed[2:] + crc8(where+keyed)
			hex := fmt.Sprintf("%032x", numberOf(bits))
			want := strings.Join([]string{hex[:8], hex[8:12], hex[12:16], hex[16:20], hex[20:]}, "-")
			if key.id != want {
				t.Errorf("the id is %s, want %s", key.id, want)
			}
		}
	}
}

func TestSecretAndStateAreAsDocumented(t *testing.T) {
	inCopyOf(t, "store1")
	pad := storedPad()
	if !bytes.Equal(file("second/secret"), slices.Concat(startOf("secr", 1), pad[:32], derive("secret", pad[16:32]))) {
		t.Error("the secret differs")
	}

	const firstLane, secondLane = 16, 1<<45 + 32
	book := func(taken uint64, received ...uint64) []byte {
		sizes := words(2*(1<<45+16), 1<<45+16, secondLane+taken, 0, 0)
		return checksummed(startOf("pad ", 2), []byte{2, 0}, storeID(), sizes, words(received...))
	}
	lengths := func(blocks uint64) []byte {
		return words(halfBytes+96*blocks, halfBytes+96*blocks, 16*127+32*blocks, 16*127+32*blocks)
	}
	const end = firstLane + 1<<20 // of the first segment
	keys := book(1<<20+80, end-240, end-208, end+48, end+80)
	want := checksummed(
		startOf("stor", 1), words(math.Float64bits(0.5)), lengths(1), lengths(2), lengths(3),
		words(2, 13, 2, math.Float64bits(-60)), words(9, 8, 7), make([]byte, 8*61),
		[]byte{1, 0, 0, 0, byte(len(keys))}, keys, book(3*16),
	)
	if got := file("second/state"); !bytes.Equal(got, want) {
		t.Errorf("the state is\n%x, want\n%x", got, want)
	}
}

// readSegment returns a segment's part of its lane, and the number of its runs.
func readSegment(t *testing.T, name string) (part []byte, runs int) {
	data := file(name)
	number := func(offset int) int { return int(binary.BigEndian.Uint32(data[offset:])) }
	runs = number(22)
	checksum := binary.BigEndian.Uint32(data[26:])
	if !bytes.HasPrefix(data, startOf("keys", 1)) || crc32.ChecksumIEEE(data[30:][:8*runs]) != checksum {
		t.Errorf("%s starts wrongly", name)
	}
	part = make([]byte, 1<<20)
	rest := data[30+8*runs:]
	for i := range runs {
		rest = rest[copy(part[number(30+8*i):number(34+8*i)], rest):]
	}
	if len(rest) > 0 {
		t.Errorf("%s has %d bytes after its runs", name, len(rest))
	}
	return part, runs
}

func TestSegmentsAreAsDocumented(t *testing.T) {
	inCopyOf(t, "store1")
	want := make([]byte, 2<<20)
	copy(want, laneOfKeys(1))
	for _, key := range storedKeys(1) {
		if key.isClaimed {
			clear(want[key.start:][:key.length])
		}
	}
	shrunk, shrunkRuns := readSegment(t, "first/keys-second-00000000")
	growing, growingRuns := readSegment(t, "first/keys-second-00000001")
	if !bytes.Equal(slices.Concat(shrunk, growing), want) || shrunkRuns != 3 || growingRuns != 1 {
		t.Errorf("segments of %d and %d runs do not give the lane", shrunkRuns, growingRuns)
	}
}
