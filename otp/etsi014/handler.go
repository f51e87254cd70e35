package etsi014

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

// A Config names the two applications. The other end has the names the other way round.
type Config struct {
	// SAE is the one application that this end serves: the common name of its certificate.
	SAE string
	// PeerSAE is the application at the other end, which every path must name.
	PeerSAE string
	// Logger gets a record of each request, which holds no key and no text of the client's. Nil means [slog.Default].
	Logger *slog.Logger
}

// A Handler answers the standard's requests. Make one with [NewHandler].
//
// [Handler.Serve] runs it within limits on connections and time. Under any other server, TLS must end in that server
// and verify the client's certificate, or every request is refused.
type Handler struct {
	keys      *store.Store
	sae, peer string
	log       *slog.Logger
	strangers strangerLog
	waits     waits
}

// NewHandler returns the handler of a store. Its errors match [otp.ErrInvalid].
func NewHandler(keys *store.Store, c Config) (*Handler, error) {
	if keys == nil {
		return nil, diag.Errorf(otp.ErrInvalid, "a handler needs a store")
	}
	if !isName(c.SAE) || !isName(c.PeerSAE) {
		err := diag.Errorf(otp.ErrInvalid, "%s and %s must be UTF-8 text that is not blank", diag.SAE, diag.PeerSAE)
		return nil, diag.Advise(err, "Give the common name of each application's certificate.")
	}
	if c.SAE == c.PeerSAE {
		err := diag.Errorf(otp.ErrInvalid, "%s and %s are the same name", diag.SAE, diag.PeerSAE)
		return nil, diag.Advise(err, "The first is the application at this end, and the second is the other end's.")
	}
	log := cmp.Or(c.Logger, slog.Default())
	return &Handler{keys: keys, sae: c.SAE, peer: c.PeerSAE, log: log, waits: statedWaits}, nil
}

func isName(text string) bool { return utf8.ValidString(text) && strings.TrimSpace(text) != "" }

// The routes, by the last word of their paths.
const (
	statusRoute = "status"
	takeRoute   = "enc_keys"
	claimRoute  = "dec_keys"
)

// ServeHTTP answers one request.
func (h *Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	defer h.logPanic()
	route, err := h.route(r)
	var body []byte
	if err == nil {
		body, err = readBody(w, r)
	}
	if err != nil {
		w.Header().Set("Connection", "close") // or net/http would wait for the rest of the body first
	} else {
		err = h.answer(w, r, route, body)
	}
	if err != nil {
		h.refuse(w, r, err)
	}
}

// logPanic keeps a panic from net/http, which would log the arguments of functions.
func (h *Handler) logPanic() {
	if value := recover(); value != nil {
		h.log.Error("internal error; please report it", "type", fmt.Sprintf("%T", value))
		panic(http.ErrAbortHandler)
	}
}

func (h *Handler) isApplication(r *http.Request) bool {
	return r.TLS != nil && len(r.TLS.VerifiedChains) > 0 && r.TLS.VerifiedChains[0][0].Subject.CommonName == h.sae
}

// route checks who asks, and for what. Unlike [http.ServeMux], it never redirects and does not take HEAD for GET.
func (h *Handler) route(r *http.Request) (string, error) {
	if !h.isApplication(r) {
		return "", errStranger
	}
	rest, isOurs := strings.CutPrefix(r.URL.EscapedPath(), "/api/v1/keys/")
	escapedPeer, route, _ := strings.Cut(rest, "/")
	if !isOurs || route != statusRoute && route != takeRoute && route != claimRoute {
		return "", errNoRoute
	}
	if r.Method != http.MethodGet && r.Method != http.MethodPost {
		return "", errMethod
	}
	if peer, err := url.PathUnescape(escapedPeer); err != nil || peer != h.peer {
		status := http.StatusBadRequest
		if route == claimRoute { // no other master has named this application as its slave
			status = http.StatusUnauthorized
		}
		message := fmt.Sprintf("the path must name the application at the other end, which is %q", h.peer)
		return "", &refusal{status: status, message: message}
	}
	return route, nil
}

// answer writes nothing if it returns an error.
func (h *Handler) answer(w http.ResponseWriter, r *http.Request, route string, body []byte) error {
	if route == statusRoute {
		return h.sendStatus(w, r)
	}
	request, err := parseRequest(r.URL.RawQuery, body)
	if err != nil {
		return err
	}
	keys, err := h.spend(r.Context(), route, request)
	if keys == nil {
		return err
	}
	h.sendKeys(w, r, route, keys)
	if err != nil {
		h.log.Error("spent keys are still on the disk", "error", err)
	}
	return nil
}

// spend returns keys, which may come with [store.ErrUnzeroed]. The store spends none once ctx has ended.
func (h *Handler) spend(ctx context.Context, route string, request request) ([]store.Key, error) {
	ctx, cancel := context.WithTimeout(ctx, h.waits.store)
	defer cancel()
	if route == claimRoute {
		ids, err := request.keyIDs()
		if err != nil {
			return nil, err
		}
		return h.keys.Claim(ctx, ids...)
	}
	bits, count, err := request.newKeys()
	if err != nil {
		return nil, err
	}
	return h.keys.Take(ctx, bits, count)
}

func (h *Handler) sendKeys(w http.ResponseWriter, r *http.Request, route string, keys []store.Key) {
	container := store.Container(keys)
	defer clear(container)
	for _, key := range keys {
		clear(key.Bytes)
	}
	level, outcome := slog.LevelInfo, "delivered"
	if send(w, http.StatusOK, container) != nil {
		level, outcome = slog.LevelWarn, "spent, but the reply could not be sent"
	}
	h.log.Log(r.Context(), level, outcome, "client", r.RemoteAddr, "route", route, "keys", len(keys))
}

// send writes a whole reply of JSON.
func send(w http.ResponseWriter, status int, body []byte) error {
	header := w.Header()
	header.Set("Content-Type", "application/json")
	header.Set("Content-Length", strconv.Itoa(len(body)))
	header.Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	if _, err := w.Write(body); err != nil {
		return err
	}
	if err := http.NewResponseController(w).Flush(); !errors.Is(err, http.ErrNotSupported) {
		return err
	}
	return nil
}
