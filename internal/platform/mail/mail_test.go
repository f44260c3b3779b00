package mail

import (
	"crypto/tls"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"net"
	"net/http/httptest"
	"net/textproto"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// relay is a mail server on loopback. With a certificate it insists on STARTTLS, and with login on AUTH LOGIN.
type relay struct {
	certificate *tls.Config
	login       bool
	recipient   string // its reply to RCPT
}

func (r relay) start(t *testing.T) (address string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			r.serve(conn)
		}
	}()
	return listener.Addr().String()
}

func (r relay) serve(conn net.Conn) {
	defer conn.Close()
	text := textproto.NewConn(conn)
	ask := func(reply string) string {
		_ = text.PrintfLine("%s", reply)
		line, _ := text.ReadLine()
		return line
	}
	encoded := func(word string) string { return base64.StdEncoding.EncodeToString([]byte(word)) }
	for reply := "220 relay"; ; {
		verb, _, _ := strings.Cut(ask(reply), " ")
		switch reply = "250 fine"; {
		case verb == "":
			return
		case verb == "EHLO" && r.certificate != nil:
			reply = "250-relay\r\n250 STARTTLS"
		case verb == "EHLO" && r.login:
			reply = "250-relay\r\n250 AUTH LOGIN"
		case verb == "STARTTLS":
			_ = text.PrintfLine("220 go on")
			text, r.certificate = textproto.NewConn(tls.Server(conn, r.certificate)), nil
			if _, err := text.ReadLine(); err != nil {
				return
			}
			reply = "250-relay\r\n250 AUTH LOGIN"
		case verb == "AUTH":
			r.login = ask("334 "+encoded("Username:")) != encoded("ada") || ask("334 "+encoded("Password:")) != encoded("hush")
			reply = "235 noted"
		case verb == "MAIL" && (r.login || r.certificate != nil):
			reply = "530 not yet"
		case verb == "RCPT" && r.recipient != "":
			reply = r.recipient
		case verb == "DATA":
			_ = text.PrintfLine("354 go on")
			_, _ = text.ReadDotBytes()
		case verb == "QUIT":
			reply = "221 bye"
		}
	}
}

func send(t *testing.T, server string) error {
	sender, err := New(server, "press@example.org")
	require.NoError(t, err)
	return sender.Send(t.Context(), Message{Address: "author@example.org", Subject: "Hello", Body: "Hello"})
}

func TestOnlyARefusalOfTheRecipientIsFinal(t *testing.T) {
	for reply, final := range map[string]bool{
		"550 5.1.1 <author@example.org>: User unknown": true, "550 No such user here": true, "556 5.1.10 Domain accepts no mail": true,
		"550 5.1.0 <press@example.org>: Sender address rejected": false, "553 5.1.8 Domain not found": false, "554 5.7.1 Access denied": false,
		"550 relay not permitted": false, "550 Sender verify failed": false, "450 4.1.1 Try later": false,
	} {
		err := send(t, relay{recipient: reply}.start(t))
		require.Error(t, err, reply)
		assert.Equal(t, final, errors.Is(err, ErrUndeliverable), reply)
	}
}

func TestARelayWithItsOwnCertificateAndOnlyAuthLogin(t *testing.T) {
	own := httptest.NewTLSServer(nil)
	own.Close()
	file := filepath.Join(t.TempDir(), "relay.pem")
	require.NoError(t, os.WriteFile(file, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: own.Certificate().Raw}), 0o600))
	secure := relay{certificate: &tls.Config{Certificates: own.TLS.Certificates}, login: true}.start(t)

	require.NoError(t, send(t, "smtp://ada:hush@"+relay{login: true}.start(t)))
	require.NoError(t, send(t, "smtp://ada:hush@"+secure))
	require.NoError(t, send(t, "smtp://ada:hush@"+secure+"?ca="+file))
	require.ErrorContains(t, send(t, "smtp://ada:wrong@"+secure), "530")
	require.ErrorContains(t, send(t, "smtp://ada:hush@"+strings.Replace(secure, "127.0.0.1", "localhost", 1)+"?ca="+file), "certificate")
}
