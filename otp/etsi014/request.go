package etsi014

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
)

func readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	if r.ContentLength > maxBodyBytes {
		return nil, errLongBody
	}
	if r.Body == nil || r.Body == http.NoBody {
		return nil, nil
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	if _, isLong := errors.AsType[*http.MaxBytesError](err); isLong {
		return nil, errLongBody
	}
	if err != nil {
		return nil, badRequest("the body is malformed, cut short or too slow; send it again")
	}
	return body, nil
}

var errLongBody = badRequest("the body is longer than the limit of %d bytes", maxBodyBytes)

// A request has parameters in its query, in its body or in both, whatever its method. Clients mix them up, and to
// ignore either would give other keys than were asked for.
type request struct {
	query url.Values
	body  fields
}

func parseRequest(rawQuery string, body []byte) (request, error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return request{}, badRequest("the query must be URL-encoded pairs, as in number=1&size=256")
	}
	if len(bytes.TrimSpace(body)) == 0 {
		return request{query: query}, nil
	}
	if json.Valid(body) {
		if object, isObject := parseFields(body); isObject {
			return request{query, object}, nil
		}
	}
	return request{}, badRequest("the body must be one JSON object, or empty")
}

// newKeys reads the standard's Key request.
func (r request) newKeys() (bits, count int, err error) {
	if err := r.checkOptions(); err != nil {
		return 0, 0, err
	}
	count, err = r.integer("number", 1, 1, maxKeys)
	if err != nil {
		return 0, 0, err
	}
	bits, err = r.integer("size", defaultKeyBits, minKeyBits, maxKeyBits)
	if err == nil && bits%8 != 0 {
		err = badRequest(notWholeBytes)
	}
	return bits, count, err
}

func (r request) integer(name string, byDefault, least, most int) (int, error) {
	texts := slices.Clone(r.query[name])
	for _, value := range r.body[name] {
		texts = append(texts, string(value))
	}
	if len(texts) == 0 {
		return byDefault, nil
	}
	if len(texts) > 1 {
		return 0, errTwice(name)
	}
	n, err := strconv.Atoi(texts[0])
	if err != nil || n < least || n > most {
		return 0, badRequest("%s must be an integer from %d to %d", name, least, most)
	}
	return n, nil
}

// checkOptions refuses multicast and every mandatory extension. Empty lists ask for neither.
func (r request) checkOptions() error {
	const slavesName, mandatoryName = "additional_slave_SAE_IDs", "extension_mandatory"
	var slaves []string
	if err := r.body.get(slavesName, &slaves, "an array of strings"); err != nil {
		return err
	}
	if len(slaves) > 0 || r.query.Has(slavesName) {
		return badRequest("%s must be empty: max_SAE_ID_count is 0, since a key has only two holders", slavesName)
	}
	var extensions []map[string]json.RawMessage
	err := r.body.get(mandatoryName, &extensions, "an array of objects")
	hasParameters := func(extension map[string]json.RawMessage) bool { return len(extension) > 0 }
	if err != nil || slices.ContainsFunc(extensions, hasParameters) || r.query.Has(mandatoryName) {
		return badRequest(notSupported)
	}
	return nil
}

var uuidPattern = regexp.MustCompile(`^[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)

// keyIDs reads the standard's Key IDs, or the one id of a query.
func (r request) keyIDs() ([]string, error) {
	const entriesAre = `an array of objects, as in [{"key_ID":"..."}]`
	var entries []json.RawMessage
	if err := r.body.get("key_IDs", &entries, entriesAre); err != nil {
		return nil, err
	}
	ids := r.query["key_ID"]
	if len(ids) > 1 || len(ids) == 1 && len(entries) > 0 {
		return nil, badRequest("a query holds one key_ID alone; for more, give them all as key_IDs in the body")
	}
	if count := len(ids) + len(entries); count < 1 || count > maxKeys {
		return nil, badRequest("give key_ID in the query, or 1 to %d key_IDs in the body", maxKeys)
	}
	for _, text := range entries {
		entry, isObject := parseFields(text)
		if !isObject {
			return nil, badRequest("key_IDs must be %s", entriesAre)
		}
		var id string
		if err := entry.get("key_ID", &id, "a string"); err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	for i, id := range ids {
		if !uuidPattern.MatchString(id) {
			return nil, badRequest("key_ID %d of %d is missing or not a UUID; give the one that came with the key",
				i+1, len(ids))
		}
	}
	return ids, nil
}
