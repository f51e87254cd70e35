package cli

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
)

// readPEM returns the blocks of a file whose type ends with kind. There is at least one.
func (s *session) readPEM(flag, path, kind string) (blocks []*pem.Block, _ error) {
	const maxBytes = 1 << 20
	file, err := s.open(path)
	if err != nil {
		return nil, diag.Within(err, "%s", flag)
	}
	text, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	defer clear(text)
	if err != nil {
		return nil, diag.Within(err, "%s", flag)
	}
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if strings.HasSuffix(block.Type, kind) {
			blocks = append(blocks, block)
		}
	}
	if len(blocks) == 0 || len(text) > maxBytes {
		err := diag.Invalid("%s: %s is not a PEM file of up to 1 MiB with a %s",
			flag, terms.DisplayName(path), strings.ToLower(kind))
		return nil, diag.Advise(err, "Give a file with a line such as -----BEGIN %s-----.", kind)
	}
	return blocks, nil
}

// readCertificates returns at least one.
func (s *session) readCertificates(flag, path string) (certificates []*x509.Certificate, _ error) {
	blocks, err := s.readPEM(flag, path, "CERTIFICATE")
	if err != nil {
		return nil, err
	}
	for i, block := range blocks {
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			err := diag.Invalid("%s: certificate %d of %s cannot be read: %v", flag, i+1, terms.DisplayName(path), err)
			return nil, diag.Advise(err, "Copy it again, or make a new one.")
		}
		certificates = append(certificates, certificate)
	}
	return certificates, nil
}

func isCurrent(c *x509.Certificate) bool {
	now := time.Now()
	return !now.Before(c.NotBefore) && !now.After(c.NotAfter)
}

func outOfDate(flag, path string, c *x509.Certificate) error {
	err := diag.Invalid("%s: %s is valid only from %s to %s",
		flag, terms.DisplayName(path), c.NotBefore.Format(time.RFC3339), c.NotAfter.Format(time.RFC3339))
	return diag.Advise(err, "Make a new certificate, or correct this machine's clock.")
}

// readAuthorities reads --client-ca, which may hold old authorities beside a current one.
func (s *session) readAuthorities(path string) (*x509.CertPool, error) {
	certificates, err := s.readCertificates("--client-ca", path)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(certificates, isCurrent) {
		return nil, outOfDate("--client-ca", path, certificates[0])
	}
	pool := x509.NewCertPool()
	for _, certificate := range certificates {
		pool.AddCert(certificate)
	}
	return pool, nil
}

// readKeyPair reads --tls-cert and --tls-key.
func (s *session) readKeyPair(certificatePath, keyPath string) (tls.Certificate, error) {
	chain, err := s.readCertificates("--tls-cert", certificatePath)
	if err != nil {
		return tls.Certificate{}, err
	}
	if !isCurrent(chain[0]) {
		return tls.Certificate{}, outOfDate("--tls-cert", certificatePath, chain[0])
	}
	keys, err := s.readPEM("--tls-key", keyPath, "PRIVATE KEY")
	if err != nil {
		return tls.Certificate{}, err
	}
	if keys[0].Type == "ENCRYPTED PRIVATE KEY" || keys[0].Headers["DEK-Info"] != "" {
		err := diag.Invalid("--tls-key: %s is encrypted", terms.DisplayName(keyPath))
		return tls.Certificate{}, diag.Advise(err, "Decrypt it with `openssl pkey`, whose output --tls-key - can read.")
	}
	var chainText []byte
	for _, certificate := range chain {
		chainText = append(chainText, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw})...)
	}
	pair, err := tls.X509KeyPair(chainText, pem.EncodeToMemory(keys[0]))
	if err != nil {
		err := diag.Invalid("--tls-key: %s is not the key of %s: %v",
			terms.DisplayName(keyPath), terms.DisplayName(certificatePath), err)
		return tls.Certificate{}, diag.Advise(err, "Give the key that was made with the file's first certificate.")
	}
	return pair, nil
}
