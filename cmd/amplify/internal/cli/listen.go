package cli

import (
	"net"
	"strconv"

	"github.com/privamp/privamp/internal/diag"
)

// listen opens the address of --listen. The host must be named, so that no slip opens every interface.
func (s *session) listen(address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil || host == "" {
		err := diag.Invalid("--listen is %s, and must be a host and a port from 0 to 65535", address)
		return nil, diag.Advise(err, "Write it as 127.0.0.1:8443 or [::1]:8443. The host 0.0.0.0 is every interface.")
	}
	listener, err := new(net.ListenConfig).Listen(s.ctx, "tcp", address)
	if err != nil {
		return nil, diag.Advise(err, "Give --listen an address of this machine, and a port that is free for this user.")
	}
	s.closeLater(listener)
	return listener, nil
}
