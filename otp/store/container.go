package store

import (
	"encoding/json"
	"fmt"
	"slices"
)

// Container returns keys as a key container of ETSI GS QKD 014, in one line of JSON. Unlike package json, it leaves no
// copies of them in memory, and its time and addresses do not depend on them. Clear the result after use.
func Container(keys []Key) []byte {
	const start, end, entry = `{"keys":[`, "]}\n", `{"key_ID":"","key":""},`
	size := len(start) + len(end)
	for _, key := range keys {
		size += len(entry) + 6*len(key.ID) + (len(key.Bytes)+2)/3*4
	}
	text := append(make([]byte, 0, size), start...)
	for i, key := range keys {
		if i > 0 {
			text = append(text, ',')
		}
		id, _ := json.Marshal(key.ID) // text cannot fail
		text = fmt.Appendf(text, `{"key_ID":%s,"key":"`, id)
		text = append(appendBase64(text, key.Bytes), `"}`...)
	}
	return append(text, end...)
}

// appendBase64 works out each digit, where package base64 would look it up.
func appendBase64(text, data []byte) []byte {
	for group := range slices.Chunk(data, 3) {
		var bits int32
		for i, b := range group {
			bits |= int32(b) << (16 - 8*i)
		}
		for i := range len(group) + 1 {
			text = append(text, base64Digit(bits>>(18-6*i)&63))
		}
		text = append(text, "=="[:3-len(group)]...)
	}
	return text
}

func base64Digit(value int32) byte {
	from := func(least, shift int32) int32 { return (least - 1 - value) >> 31 & shift }
	return byte('A' + value + from(26, 'a'-'Z'-1) + from(52, '0'-'z'-1) + from(62, '+'-'9'-1) + from(63, '/'-'+'-1))
}
