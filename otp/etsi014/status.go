package etsi014

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"

	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

// status is the standard's Status. Clients read its numbers into 32 bits.
type status struct {
	SourceKME        string `json:"source_KME_ID"`
	TargetKME        string `json:"target_KME_ID"`
	MasterSAE        string `json:"master_SAE_ID"`
	SlaveSAE         string `json:"slave_SAE_ID"`
	KeyBits          int32  `json:"key_size"`
	StoredKeys       int32  `json:"stored_key_count"`
	MaxStoredKeys    int32  `json:"max_key_count"`
	MaxKeysInRequest int32  `json:"max_key_per_request"`
	MaxKeyBits       int32  `json:"max_key_size"`
	MinKeyBits       int32  `json:"min_key_size"`
	MaxOtherSlaves   int32  `json:"max_SAE_ID_count"`
}

func (h *Handler) statusOf(s store.Status) status {
	peerRole := otp.First
	if s.Role == otp.First {
		peerRole = otp.Second
	}
	return status{
		SourceKME:        fmt.Sprintf("%s-%v", s.ID, s.Role),
		TargetKME:        fmt.Sprintf("%s-%v", s.ID, peerRole),
		MasterSAE:        h.sae,
		SlaveSAE:         h.peer,
		KeyBits:          defaultKeyBits,
		StoredKeys:       int32(min(s.AvailableBits/defaultKeyBits, math.MaxInt32)),
		MaxStoredKeys:    math.MaxInt32, // a link may add any number
		MaxKeysInRequest: maxKeys,
		MaxKeyBits:       maxKeyBits,
		MinKeyBits:       minKeyBits,
	}
}

func (h *Handler) sendStatus(w http.ResponseWriter, r *http.Request) error {
	now, err := h.keys.Status()
	if err != nil {
		return err
	}
	body, _ := json.Marshal(h.statusOf(now)) // text and numbers cannot fail
	send(w, http.StatusOK, append(body, '\n'))
	h.log.Debug("reported", "client", r.RemoteAddr, "route", statusRoute)
	return nil
}
