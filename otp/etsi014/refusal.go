package etsi014

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
)

// A refusal is a reply that gives no key. Its words go to the client and to the log, so they quote nothing from the
// request and name no file.
type refusal struct {
	status  int
	message string
	cause   string // more words, where the standard fixes the message
}

func (r *refusal) Error() string { return r.message }

func badRequest(format string, a ...any) error {
	return &refusal{status: http.StatusBadRequest, message: fmt.Sprintf(format, a...)}
}

func unavailable(message string) *refusal {
	return &refusal{status: http.StatusServiceUnavailable, message: message}
}

var (
	errStranger = &refusal{status: http.StatusUnauthorized,
		message: "the client needs a verified certificate whose common name is the application that this end serves"}
	errNoRoute = &refusal{status: http.StatusNotFound,
		message: "the path must be /api/v1/keys/PEER/ and then status, enc_keys or dec_keys"}
	errMethod = &refusal{status: http.StatusMethodNotAllowed, message: "the method must be GET or POST"}

	errCrowded = unavailable(fmt.Sprintf("the application has its limit of %d connections; close some", maxAdmitted))
	errBusy    = unavailable("the store stayed busy for too long; nothing was spent, so try again")
	errGone    = unavailable("the client closed its connection; nothing was spent")
	errStore   = unavailable("the store cannot be used; the server's log has the cause")
)

// The messages that the standard fixes.
const (
	notWholeBytes = "size shall be a multiple of 8"
	notSupported  = "not all extension_mandatory parameters are supported"
	notFound      = "one or more keys specified are not found on KME"
)

// refusalFor passes on a store's own words only for the kinds of error that never name a file.
func refusalFor(err error) *refusal {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r
	}
	switch {
	case errors.Is(err, context.Canceled):
		return errGone
	case errors.Is(err, context.DeadlineExceeded):
		return errBusy
	case errors.Is(err, otp.ErrState):
		return errStore
	case errors.Is(err, keystore.ErrOwnKey): // the caller is not the one that the key was taken for
		return &refusal{status: http.StatusUnauthorized, message: err.Error()}
	case errors.Is(err, otp.ErrForged), errors.Is(err, otp.ErrReplay):
		return &refusal{status: http.StatusBadRequest, message: notFound, cause: err.Error()}
	case errors.Is(err, otp.ErrExhausted): // the request is sound, and may succeed once a link has added keys
		return unavailable(err.Error())
	}
	return errStore
}

// errorBody is the standard's Error.
type errorBody struct {
	Message string              `json:"message"`
	Details []map[string]string `json:"details,omitempty"`
}

func (h *Handler) refuse(w http.ResponseWriter, r *http.Request, err error) {
	refusal := refusalFor(err)
	h.logRefusal(r, refusal, err)
	reply := errorBody{Message: refusal.message}
	if refusal.cause != "" {
		reply.Details = []map[string]string{{"cause": refusal.cause}}
	}
	if refusal == errMethod {
		w.Header().Set("Allow", "GET, POST")
	}
	body, _ := json.Marshal(reply) // text cannot fail
	send(w, refusal.status, append(body, '\n'))
}

func (h *Handler) logRefusal(r *http.Request, refusal *refusal, err error) {
	level, cause := slog.LevelWarn, err.Error()
	switch refusal {
	case errStranger:
		h.strangers.warn(h.log, r.RemoteAddr, cause)
		return
	case errStore:
		level = slog.LevelError
	case errBusy, errGone:
		cause = refusal.message
	}
	h.log.Log(r.Context(), level, "refused", "client", r.RemoteAddr, "status", refusal.status, "cause", cause)
}
