package keyfile

import (
	"cmp"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// A key manager answers {"keys": [{"key_ID": "…", "key": "base64"}, …]}, with any other fields.

// maxKeyIDs is how many are remembered, to find repeats.
const maxKeyIDs = 1 << 20

type etsiReader struct {
	jsonReader
	out    *bitWriter
	census census
	ids    map[string]bool
}

func readETSI(in *scan.Window, strict bool) reading {
	return newReading(JSON, "ETSI GS QKD 014 JSON", func(out *bitWriter) error {
		const refusal = "it is JSON, but not the keys of an ETSI GS QKD 014 reply"
		r := &etsiReader{out: out, ids: map[string]bool{}}
		r.jsonReader = jsonReader{in: in, refusal: refusal, maxIdle: maxGap}
		return r.reply(strict)
	})
}

func (r *etsiReader) reply(strict bool) error {
	r.object(func(name string) {
		if name == "keys" {
			r.list('[', ']', r.entry)
		} else {
			r.skipValue()
		}
	}, "keys")
	r.end()
	if r.err == nil && strict && r.census.alphanumeric() >= 2*sniff.MinText && r.census.nearlyAllHex() {
		r.fail("its keys are hex or digits, where the standard has base64")
		return diag.Advise(r.err, "To have their form detected, give %s key.", diag.Column)
	}
	return r.err
}

func (r *etsiReader) entry() {
	r.object(func(name string) {
		switch name {
		case "key":
			r.key()
		case "key_ID":
			id := r.shortString()
			if r.ids[id] {
				r.fail("two keys have the same key_ID, and a key that is repeated adds no entropy")
			}
			if len(r.ids) < maxKeyIDs {
				r.ids[id] = true
			}
		default:
			r.skipValue()
		}
	}, "key")
}

func (r *etsiReader) key() {
	var state base64State
	r.characters(func(c byte) {
		r.census.add([]byte{c})
		if sniff.IsSpace(c) == 1 {
			return
		}
		r.idle = 0
		if !state.put(r.out, c) {
			r.fail("a key is not base64")
		}
		r.err = cmp.Or(r.err, r.out.err)
	})
	if state.finish(r.out, false) != nil {
		r.fail("a key does not end on a whole byte")
	}
}
