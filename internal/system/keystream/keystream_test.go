package keystream

import (
	"bytes"
	"crypto/aes"
	"encoding/binary"
	"encoding/hex"
	"reflect"
	"testing"
)

func TestEachBlockIsItsEncryptedNumber(t *testing.T) {
	var zero [16]byte
	New(new(Key)).Read(zero[:])
	if got := hex.EncodeToString(zero[:]); got != "dc95c078a2408989ad48a21492842087" { // as in GCM's test case 13
		t.Errorf("the first block under a key of zeros is %s", got)
	}

	key := &Key{1, 2, 3}
	stream, got := New(key), bytes.Repeat([]byte{0xff}, 4000)
	stream.Read(got[:1001])
	stream.Read(got[1001:])
	block, _ := aes.NewCipher(key[:])
	for i := range len(got) / 16 {
		want := binary.BigEndian.AppendUint64(make([]byte, 8), uint64(i))
		if block.Encrypt(want, want); !bytes.Equal(got[16*i:][:16], want) {
			t.Fatalf("block %d is wrong", i)
		}
	}
}

// holdsData reports whether any number that can be reached from a value is not zero.
func holdsData(v reflect.Value) (holds bool) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return !v.IsNil() && holdsData(v.Elem())
	case reflect.Struct:
		for _, field := range v.Fields() {
			holds = holds || holdsData(field)
		}
		return holds
	}
	return !v.IsZero()
}

// This fails if a version of Go keeps the round keys where wipe does not look.
func TestClearLeavesNoRoundKey(t *testing.T) {
	if !IsAvailable {
		t.Skip("the stream is not used here")
	}
	stream := New(&Key{1, 2, 3})
	if !holdsData(reflect.ValueOf(stream.block)) || !holdsData(reflect.ValueOf(stream.ctr)) {
		t.Fatal("the round keys cannot be seen")
	}
	if stream.Clear(); holdsData(reflect.ValueOf(stream)) {
		t.Error("the stream still holds data")
	}
}
