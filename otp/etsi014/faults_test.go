//go:build hooks

package etsi014

import (
	"errors"
	"log/slog"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// If a key is recorded as spent and only its zeroing fails, it is delivered. Either way, only the log has the cause.
func TestAFailureAtEachStepOfTheDisk(t *testing.T) {
	defer func() { safefile.Fault = nil }()
	outcomes := map[int]int{}
	for failing := 1; ; failing++ {
		safefile.Fault = nil
		h, log, w := quietHandler(newStore(t, 32, otp.First)), new(transcript), httptest.NewRecorder()
		h.log = slog.New(slog.NewTextHandler(log, nil))
		must(h.keys.Take(t.Context(), 128, 1))
		steps := 0
		safefile.Fault = func(string) error {
			if steps++; steps == failing {
				return errors.New("a bad sector")
			}
			return nil
		}
		h.ServeHTTP(w, verified(t.Context(), "GET", "enc_keys?size=128", ""))
		if steps < failing {
			break
		}
		outcomes[w.Code]++
		body := w.Body.String()
		isDelivered := strings.Contains(body, "key_ID")
		isOnlyLogged := !strings.Contains(body, "sector") && strings.Contains(log.String(), "sector")
		if isDelivered != (w.Code == 200) || !isOnlyLogged {
			t.Errorf("step %d: got %d %s, and the log\n%s", failing, w.Code, body, log)
		}
	}
	if len(outcomes) != 2 || outcomes[200] == 0 || outcomes[503] == 0 {
		t.Errorf("the statuses are %v", outcomes)
	}
}
