package etsi014

import (
	"bytes"
	"encoding/json"
)

// fields holds each value of each name in a JSON object. Decoding into a struct would match names in any case, and
// would let the second of two values hide the first.
type fields map[string][]json.RawMessage

// parseFields reports whether valid JSON is an object. It leaves out nulls, which clients write for what is absent.
func parseFields(text []byte) (_ fields, isObject bool) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	if start, _ := decoder.Token(); start != json.Delim('{') {
		return nil, false
	}
	f := fields{}
	for decoder.More() {
		token, _ := decoder.Token()
		name, isName := token.(string)
		var value json.RawMessage
		if !isName || decoder.Decode(&value) != nil {
			return nil, false
		}
		if string(value) != "null" {
			f[name] = append(f[name], value)
		}
	}
	return f, true
}

// get decodes a field, which must be what the words say. It leaves the target alone if the field is absent.
func (f fields) get(name string, target any, what string) error {
	switch values := f[name]; {
	case len(values) > 1:
		return errTwice(name)
	case len(values) == 1 && json.Unmarshal(values[0], target) != nil:
		return badRequest("%s must be %s", name, what)
	}
	return nil
}

func errTwice(name string) error { return badRequest("%s is given twice; give it once", name) }
