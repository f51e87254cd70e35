package cli

import (
	"github.com/privamp/privamp/otp/etsi014"
	"github.com/privamp/privamp/otp/store"
)

type serveCommand struct {
	storeArgument
	Listen   string `required:"" placeholder:"HOST:PORT" help:"The address. With port 0, the log says which is used."`
	TLSCert  string `required:"" placeholder:"FILE" predictor:"file" help:"The server's certificate, as PEM."`
	TLSKey   string `required:"" placeholder:"FILE" predictor:"file" help:"Its private key, as PEM."`
	ClientCA string `required:"" placeholder:"FILE" predictor:"file" help:"The authority for clients, as PEM."`
	SAE      string `required:"" placeholder:"NAME" help:"The application to serve: its certificate's common name."`
	PeerSAE  string `required:"" placeholder:"NAME" help:"The application at the other end, which each path names."`
}

func (*serveCommand) Help() string {
	return `It runs until SIGTERM or Ctrl-C, and then finishes the requests in flight. The log goes to standard error,
as JSON with --json. TLS protects a key only against a bounded adversary, so keep the application on the same machine or
in the same room. Example:

    amplify serve alice --listen 127.0.0.1:8443 --sae app-a --peer-sae app-b \
        --tls-cert server.crt --tls-key server.key --client-ca ca.crt`
}

func (c *serveCommand) Run(s *session) error {
	keys, err := store.Open(c.Store)
	if err != nil {
		return err
	}
	handler, err := etsi014.NewHandler(keys, etsi014.Config{SAE: c.SAE, PeerSAE: c.PeerSAE, Logger: s.logger()})
	if err != nil {
		return err
	}
	own, err := s.readKeyPair(c.TLSCert, c.TLSKey)
	if err != nil {
		return err
	}
	clientCAs, err := s.readAuthorities(c.ClientCA)
	if err != nil {
		return err
	}
	listener, err := s.listen(c.Listen)
	if err != nil {
		return err
	}
	return handler.Serve(s.untilSignal(), listener, own, clientCAs)
}
