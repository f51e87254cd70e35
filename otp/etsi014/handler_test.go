package etsi014

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"errors"
	"log/slog"
	"math"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

func TestKeysAreThePadsBytesAtBothEnds(t *testing.T) {
	alice, bob := serveBoth(t, 1<<16)
	_, rest := padOf(1 << 16)
	for _, c := range []struct {
		line, body  string
		count, bits int
	}{
		{"GET enc_keys", "", 1, 256},
		{"GET enc_keys?number=3&size=136&vendor=1&vendor=2", "", 3, 136},
		{"POST enc_keys", "", 1, 256},
		{"POST enc_keys", "{}", 1, 256},
		{"POST enc_keys", `{ "number" : 2 , "size" : 8192 }`, 2, 8192},
		{"POST enc_keys", `{"number":1024,"size":128}`, 1024, 128},
		{"POST enc_keys?number=2", `{"size":512}`, 2, 512},
		{"GET enc_keys", `{"number":4}`, 4, 256},
		{"POST enc_keys", `{"number":null,"size":null,"extension_mandatory":null}`, 1, 256},
		{"POST enc_keys", `{"number":2,"Number":5,"SIZE":"x","vendor":{"size":1}}`, 2, 256},
		{"POST enc_keys", `{"additional_slave_SAE_IDs":[],"extension_mandatory":[{}]}`, 1, 256},
		{"POST enc_keys", `{"extension_mandatory":[],"extension_optional":[{"abc_age":[3]}]}`, 1, 256},
	} {
		taken := alice.want(alice.ask(c.line, c.body), 200, "").Keys
		if len(taken) != c.count {
			t.Fatalf("%+v: got %d keys", c, len(taken))
		}
		for _, key := range taken {
			if !bytes.Equal(key.Bytes, rest[:c.bits/8]) {
				t.Fatalf("%+v: a key is not the next of the pad", c)
			}
			rest = rest[(c.bits/8+15)&^15:]
		}
		slices.Reverse(taken)
		body := strings.ReplaceAll(idsBody(taken...), `"}`, `","master_SAE_ID":"app-a","key_ID_extension":{}}`)
		if claimed := bob.ask("POST dec_keys", body); !reflect.DeepEqual(claimed.Keys, taken) {
			t.Errorf("%+v: the other end got %.200s", c, claimed.text)
		}
	}
	for _, method := range []string{"GET", "POST"} {
		taken := bob.ask("GET enc_keys", "").Keys
		claimed := alice.ask(method+" dec_keys?key_ID="+strings.ToUpper(taken[0].ID), "")
		if !reflect.DeepEqual(claimed.Keys, taken) {
			t.Errorf("%s with a query got %s", method, claimed.text)
		}
		if log := bob.log.String(); strings.Contains(log, base64.StdEncoding.EncodeToString(taken[0].Bytes)) {
			t.Errorf("the log holds a key: %s", log)
		}
	}
	bob.awaitLog("route=dec_keys keys=1024")
}

func TestStatus(t *testing.T) {
	const peer = "site b/gerät?"
	e := serve(t, newStore(t, 3200, otp.Second), func(h *Handler) { h.peer = peer })
	e.prefix = "/api/v1/keys/" + url.PathEscape(peer) + "/"
	e.want(e.ask("GET enc_keys?size=384", ""), 200, "")
	id := must(e.keys.Status()).ID
	want := map[string]any{
		"source_KME_ID": id + "-second", "target_KME_ID": id + "-first", "master_SAE_ID": "app-a", "slave_SAE_ID": peer,
		"key_size": 256., "stored_key_count": 98., "max_key_count": float64(math.MaxInt32),
		"max_key_per_request": 1024., "max_key_size": 8192., "min_key_size": 128., "max_SAE_ID_count": 0.,
	}
	for _, line := range []string{"GET status", "POST status"} {
		var got map[string]any
		must(0, json.Unmarshal([]byte(e.ask(line, "").text), &got))
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v", line, got)
		}
	}
	if got := new(Handler).statusOf(store.Status{AvailableBits: 1 << 40}).StoredKeys; got != math.MaxInt32 {
		t.Errorf("a huge store has %d keys", got)
	}
}

// Text of the client's is spelt EVIL, and must come back neither in a reply nor in the log.
func TestRefusalsSpendNothing(t *testing.T) {
	alice, bob := serveBoth(t, 3200)
	theirs := bob.ask("GET enc_keys?number=2", "").Keys
	good, claimed, own := theirs[0], theirs[1], alice.ask("GET enc_keys", "").Keys[0]
	alice.want(alice.ask("POST dec_keys", idsBody(claimed)), 200, "")
	unknown := store.Key{ID: "bc490419-7d60-487f-adc1-4ddcc177c139"}
	const missing = `{"message":"one or more keys specified are not found on KME","details":[{"cause":"id 2 of 2: `
	const mandatory = `{"message":"not all extension_mandatory parameters are supported"}`
	before := alice.state()
	for _, c := range []struct {
		line, body string
		status     int
		words      string
	}{
		{"HEAD enc_keys", "", 405, ""},
		{"HEAD dec_keys?key_ID=" + good.ID, "", 405, ""},
		{"EVIL enc_keys", "", 405, "GET or POST"},
		{"GET EVIL", "", 404, "enc_keys"},
		{"GET enc_keys/", "", 404, ""},
		{"GET /app-b/enc_keys", "", 404, ""},
		{"GET /api/v1/keys/EVIL/../app-b/enc_keys", "", 404, ""},
		{"GET /api/v1/keys/EVIL/enc_keys", "", 400, "app-b"},
		{"GET /api/v1/keys/app-a/enc_keys", "", 400, "other end"},
		{"GET /api/v1/keys//status", "", 400, "other end"},
		{"POST /api/v1/keys/EVIL/dec_keys", idsBody(good), 401, "other end"},
		{"GET enc_keys?number=0", "", 400, "from 1 to 1024"},
		{"GET enc_keys?number=1025", "", 400, "from 1 to 1024"},
		{"GET enc_keys?number=", "", 400, "number"},
		{"GET enc_keys?number=EVIL", "", 400, "number"},
		{"GET enc_keys?number=4294967297", "", 400, "number"},
		{"GET enc_keys?size=120", "", 400, "from 128 to 8192"},
		{"GET enc_keys?size=8200", "", 400, "from 128 to 8192"},
		{"GET enc_keys?size=257", "", 400, `{"message":"size shall be a multiple of 8"}`},
		{"GET enc_keys?size=256&size=512", "", 400, "twice"},
		{"GET enc_keys?size=%EVIL", "", 400, "URL-encoded"},
		{"GET enc_keys?number=1;size=512", "", 400, "URL-encoded"},
		{"GET enc_keys?extension_mandatory=EVIL", "", 400, mandatory},
		{"GET enc_keys?additional_slave_SAE_IDs=EVIL", "", 400, "max_SAE_ID_count"},
		{"GET enc_keys?number=100", "", 503, "25344 bits to take here, and 25600 are needed"},
		{"POST enc_keys?size=256", `{"size":512}`, 400, "twice"},
		{"POST enc_keys", `{"number":"1"}`, 400, "integer"},
		{"POST enc_keys", `{"number":1.5}`, 400, "integer"},
		{"POST enc_keys", `{"number":1} EVIL`, 400, "one JSON object"},
		{"POST enc_keys", `{"number":1`, 400, "one JSON object"},
		{"POST enc_keys", `null`, 400, "one JSON object"},
		{"POST enc_keys", `{"EVIL":` + strings.Repeat("[", 100_000), 400, "one JSON object"},
		{"POST enc_keys", "{}" + strings.Repeat(" ", 256<<10-1), 400, "262144 bytes"},
		{"POST enc_keys", `{"additional_slave_SAE_IDs":["EVIL"]}`, 400, "max_SAE_ID_count"},
		{"POST enc_keys", `{"additional_slave_SAE_IDs":"EVIL"}`, 400, "array"},
		{"GET enc_keys", `{"extension_mandatory":[{},{"EVIL":null}]}`, 400, mandatory},
		{"POST enc_keys", `{"extension_mandatory":{"EVIL":1}}`, 400, mandatory},
		{"POST enc_keys", `{"extension_mandatory":[{"EVIL":1}],"extension_mandatory":[]}`, 400, mandatory},
		{"GET dec_keys", "", 400, "1 to 1024"},
		{"POST dec_keys", idsBody(), 400, "1 to 1024"},
		{"POST dec_keys", strings.ToLower(idsBody(good)), 400, "1 to 1024"},
		{"POST dec_keys", idsBody(slices.Repeat([]store.Key{good}, 1025)...), 400, "1 to 1024"},
		{"GET dec_keys?key_ID=" + good.ID + "&key_ID=" + good.ID, "", 400, "alone"},
		{"POST dec_keys?key_ID=" + good.ID, idsBody(good), 400, "alone"},
		{"POST dec_keys", `{"key_IDs":["` + good.ID + `"]}`, 400, "array of objects"},
		{"POST dec_keys", `{"key_IDs":[null]}`, 400, "array of objects"},
		{"POST dec_keys", `{"key_IDs":[{"key_ID":7}]}`, 400, "a string"},
		{"POST dec_keys", idsBody(good, store.Key{ID: "EVIL"}), 400, "2 of 2 is missing or not a UUID"},
		{"POST dec_keys", idsBody(good, unknown), 400, missing + "it is mistyped"},
		{"POST dec_keys", idsBody(good, claimed), 400, missing + "its key has been claimed"},
		{"POST dec_keys", idsBody(good, good), 400, missing + "it is asked for twice"},
		{"POST dec_keys", idsBody(good, own), 401, "its key was taken at this end"},
	} {
		r := alice.ask(c.line, c.body)
		if r.status != c.status || !strings.Contains(r.text, c.words) || strings.Contains(r.text, "EVIL") {
			t.Errorf("%s %.80s: got %d %s", c.line, c.body, r.status, r.text)
		}
		if alice.state() != before {
			t.Fatalf("%s %.80s changed the store", c.line, c.body)
		}
	}
	if log := alice.log.String(); strings.Contains(log, "EVIL") || !strings.Contains(log, "status=405") {
		t.Errorf("the log is\n%s", log)
	}
	alice.want(alice.ask("POST dec_keys", idsBody(good)), 200, good.ID)
}

// verified returns a request as it comes from a server that has checked the application's certificate.
func verified(ctx context.Context, method, path, body string) *http.Request {
	r := httptest.NewRequestWithContext(ctx, method, "/api/v1/keys/app-b/"+path, strings.NewReader(body))
	chain := []*x509.Certificate{application.Leaf}
	r.TLS = &tls.ConnectionState{PeerCertificates: chain, VerifiedChains: [][]*x509.Certificate{chain}}
	return r
}

var application = authority.Issue("app-a")

func quietHandler(keys *store.Store) *Handler {
	return must(NewHandler(keys, Config{SAE: "app-a", PeerSAE: "app-b", Logger: slog.New(slog.DiscardHandler)}))
}

func TestUnderAnotherServer(t *testing.T) {
	h := quietHandler(newStore(t, 32, otp.First))
	gone, cancel := context.WithCancel(t.Context())
	cancel()
	endless := verified(t.Context(), "POST", "enc_keys", "{}"+strings.Repeat(" ", 256<<10))
	endless.ContentLength = -1
	plain, unverified := verified(t.Context(), "GET", "enc_keys", ""), verified(t.Context(), "GET", "enc_keys", "")
	plain.TLS = nil
	unverified.TLS.VerifiedChains = nil
	for i, c := range []struct {
		*http.Request
		status int
	}{
		{plain, 401},
		{unverified, 401},
		{endless, 400},
		{verified(gone, "GET", "enc_keys", ""), 503},
		{verified(t.Context(), "GET", "enc_keys", ""), 200}, // so the store's one key was still there
	} {
		w := httptest.NewRecorder()
		if h.ServeHTTP(w, c.Request); w.Code != c.status {
			t.Errorf("request %d: got %d %s", i, w.Code, w.Body)
		}
	}
}

func TestBadConfigurations(t *testing.T) {
	keys := newStore(t, 32, otp.First)
	for _, c := range []Config{
		{SAE: "a"}, {SAE: " ", PeerSAE: "b"}, {SAE: "a", PeerSAE: "\xff"}, {SAE: "a", PeerSAE: "a"},
	} {
		if _, err := NewHandler(keys, c); !errors.Is(err, otp.ErrInvalid) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
	if _, err := NewHandler(nil, Config{SAE: "a", PeerSAE: "b"}); !errors.Is(err, otp.ErrInvalid) {
		t.Errorf("no store: got %v", err)
	}
}

func TestABrokenStoreIsNamedOnlyInTheLog(t *testing.T) {
	for name, spoil := range map[string]func(folder string) error{
		"damaged": func(folder string) error { return os.WriteFile(filepath.Join(folder, "state"), []byte("x"), 0) },
		"removed": os.RemoveAll,
	} {
		e := serve(t, newStore(t, 64, otp.First))
		id := e.ask("GET enc_keys", "").Keys[0].ID
		e.want(e.ask("GET status", ""), 200, "") // by now the store is closed again
		must(0, spoil(e.keys.Folder()))
		for _, line := range []string{"GET status", "GET enc_keys", "GET dec_keys?key_ID=" + id} {
			if r := e.want(e.ask(line, ""), 503, "server's log"); strings.Contains(r.text, t.Name()) {
				t.Errorf("%s: %s", name, r.text)
			}
		}
		e.awaitLog("level=ERROR")
		e.awaitLog(t.Name())
	}
}

func TestAStoreThatIsStillFilling(t *testing.T) {
	e := serve(t, newStore(t, 0, otp.First))
	feed := must(must(keystore.Open(e.keys.Folder())).Feed(t.Context()))
	defer feed.Close()
	data, _ := padOf(0)
	lengths := keystore.Lengths{{32, 32}}
	must(0, feed.Write(t.Context(), data[:64], lengths))
	stage := func(c keystore.Change) { c.Stage(lengths) }
	for _, step := range []func(keystore.Change){stage, keystore.Change.Confirm, keystore.Change.Release} {
		e.want(e.ask("GET status", ""), 200, `"stored_key_count":0,`)
		e.want(e.ask("GET enc_keys", ""), 503, "wait until a link")
		must(0, feed.Change(t.Context(), func(c keystore.Change) error {
			step(c)
			return nil
		}))
	}
	e.want(e.ask("GET status", ""), 200, `"stored_key_count":1,`)
	e.want(e.ask("GET enc_keys", ""), 200, base64.StdEncoding.EncodeToString(data[:32]))
}

func TestABusyStoreIsRefusedInTime(t *testing.T) {
	e := serve(t, newStore(t, 32, otp.First), func(h *Handler) { h.waits.store = 50 * time.Millisecond })
	before := e.state()
	defer must(e.lock("secret")).Close()
	e.want(e.ask("GET enc_keys", ""), 503, "busy")
	if e.state() != before {
		t.Error("a key was spent")
	}
}

// Each reply is JSON, and the store loses just what a reply holds.
func FuzzRequest(f *testing.F) {
	const halfBytes = 1 << 20
	id := must(newStore(f, halfBytes, otp.Second).Take(f.Context(), 256, 1))[0]
	f.Add("GET", "status", "", "")
	f.Add("GET", "enc_keys", "number=2&size=136", "")
	f.Add("HEAD", "enc_keys", "", "")
	f.Add("POST", "enc_keys", "size=128", `{"number":2,"extension_mandatory":[{}],"additional_slave_SAE_IDs":[]}`)
	f.Add("GET", "dec_keys", "key_ID="+id.ID, "")
	f.Add("POST", "dec_keys", "", idsBody(id, id))
	keys := newStore(f, halfBytes, otp.First)
	h := quietHandler(keys)
	f.Fuzz(func(t *testing.T, method, route, query, body string) {
		r, w := verified(t.Context(), "GET", "", body), httptest.NewRecorder()
		r.Method, r.URL.Path, r.URL.RawQuery = method, r.URL.Path+route, query
		left := must(keys.Status()).AvailableBits
		h.ServeHTTP(w, r)
		var got reply
		err := json.Unmarshal(w.Body.Bytes(), &got)
		isEmpty := w.Code == 503 && strings.Contains(got.Message, "are needed")
		isKnown := isEmpty || slices.Contains([]int{200, 400, 401, 404, 405}, w.Code)
		if err != nil || !isKnown || (w.Code == 200) != (got.Message == "") {
			t.Fatalf("got %d %s", w.Code, w.Body)
		}
		for _, key := range got.Keys {
			if route == "enc_keys" {
				left -= 8 * int64((len(key.Bytes)+15)&^15)
			}
		}
		if now := must(keys.Status()).AvailableBits; now != left {
			t.Fatalf("%d bits are left, want %d, after %d %s", now, left, w.Code, w.Body)
		}
	})
}
