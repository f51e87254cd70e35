// Package testcert makes certificates for tests of TLS on loopback. It panics if it cannot.
package testcert

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"net/http"
	"time"
)

// An Authority signs certificates. Pool holds its own.
type Authority struct {
	tls.Certificate
	Pool *x509.CertPool
}

// NewAuthority returns one with a new key.
func NewAuthority() *Authority {
	a := &Authority{Pool: x509.NewCertPool()}
	a.Certificate = a.Issue("authority", func(c *x509.Certificate) { c.IsCA, c.BasicConstraintsValid = true, true })
	a.Pool.AddCert(a.Leaf)
	return a
}

// Issue returns a certificate with a common name. Unless it is changed, it is good for a client and for 127.0.0.1.
func (a *Authority) Issue(name string, changes ...func(*x509.Certificate)) tls.Certificate {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: name},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore:   time.Now().Add(-time.Hour),
		NotAfter:    time.Now().Add(24 * time.Hour),
	}
	for _, change := range changes {
		change(template)
	}
	parent, signer := a.Leaf, a.PrivateKey
	if parent == nil {
		parent, signer = template, key
	}
	der := must(x509.CreateCertificate(rand.Reader, template, parent, key.Public(), signer))
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: must(x509.ParseCertificate(der))}
}

// Expired is a change for [Authority.Issue].
func Expired(c *x509.Certificate) { c.NotAfter = time.Now().Add(-time.Minute) }

// Config returns that of a client which trusts the authority, and presents any certificate that is given.
func (a *Authority) Config(own ...tls.Certificate) *tls.Config {
	return &tls.Config{RootCAs: a.Pool, Certificates: own}
}

// Client returns one with [Authority.Config], and connections of its own.
func (a *Authority) Client(own ...tls.Certificate) *http.Client {
	return &http.Client{Transport: &http.Transport{TLSClientConfig: a.Config(own...)}, Timeout: time.Minute}
}

// PEM returns the two files of a certificate.
func PEM(c tls.Certificate) (certificate, key []byte) {
	certificate = pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Certificate[0]})
	key = pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(c.PrivateKey))})
	return certificate, key
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
