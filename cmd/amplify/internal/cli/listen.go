package cli

import (
	"net"
	"strconv"

	"github.com/privamp/privamp/internal/diag"
)

// checkAddress needs the host to be named, so that no slip opens every interface.
func checkAddress(flag, address string) error {
	host, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil || host == "" {
		err := diag.Invalid("%s is %s, and must be a host and a port from 0 to 65535", flag, address)
		return diag.Advise(err, "Write it as 127.0.0.1:8443 or [::1]:8443. To listen on every interface, give 0.0.0.0.")
	}
	return nil
}

// listen opens the address of --listen, until the command ends.
func (s *session) listen(address string) (net.Listener, error) {
	if err := checkAddress("--listen", address); err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(s.ctx, "tcp", address)
	if err != nil {
		return nil, diag.Advise(err, "Give --listen an address of this machine, and a port that is free for this user.")
	}
	s.closeLater(listener)
	return listener, nil
}
