package install_test

import (
	"bufio"
	"context"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
)

// proxyTo runs the example on Unix sockets, and returns a plain address that leads to its TLS side.
func proxyTo(t *testing.T, s *servertest.Server) string {
	nginx, err := exec.LookPath("nginx")
	if err != nil {
		t.Skip("skipped: this test needs nginx on the PATH")
	}
	dir, err := os.MkdirTemp("", "nginx") // short enough for a socket
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	issuer := httptest.NewTLSServer(nil) // for its certificate, and a client that trusts it
	t.Cleanup(issuer.Close)
	key, err := x509.MarshalPKCS8PrivateKey(issuer.TLS.Certificates[0].PrivateKey)
	require.NoError(t, err)
	site := strings.NewReplacer("/etc/ssl/press.example.org", dir, "127.0.0.1:8080", strings.TrimPrefix(s.URL, "http://"),
		"listen 80", "listen unix:"+dir+"/80", "listen 443", "listen unix:"+dir+"/443").Replace(read(t, "deploy/nginx.conf"))
	for _, temporary := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		site += temporary + "_temp_path " + dir + "/" + temporary + ";\n"
	}
	for name, content := range map[string][]byte{
		"nginx.conf":    []byte("daemon off; master_process off; pid " + dir + "/pid; events {} http { access_log off;\n" + site + "}"),
		"fullchain.pem": pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: issuer.Certificate().Raw}),
		"privkey.pem":   pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}),
	} {
		require.NoError(t, os.WriteFile(dir+"/"+name, content, 0o600))
	}
	run(t, exec.Command(nginx, "-t", "-e", "stderr", "-c", dir+"/nginx.conf"))
	_ = os.Remove(dir + "/443")
	_ = os.Remove(dir + "/80")
	server := exec.Command(nginx, "-e", "stderr", "-c", dir+"/nginx.conf")
	require.NoError(t, server.Start())
	t.Cleanup(func() { _ = server.Process.Signal(syscall.SIGTERM); _ = server.Wait() })
	require.Eventually(t, func() bool {
		_, err := os.Stat(dir + "/pid")
		_, missing := os.Stat(dir + "/443")
		return err == nil && missing == nil
	}, time.Minute, 10*time.Millisecond)

	transport, _ := issuer.Client().Transport.(*http.Transport)
	transport.DialContext = func(ctx context.Context, _, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "unix", dir+"/443")
	}
	relay := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "https", Host: "example.com"})
	relay.Transport = transport
	front := httptest.NewServer(relay)
	t.Cleanup(front.Close)
	return front.URL
}

func TestTheExampleProxy(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--public-url", "https://press.example.org", "--behind-proxy")
	admin := s.Admin
	admin.URL = proxyTo(t, s)

	live := admin.With("Accept", "text/event-stream").Open("GET", "/changes", nil)
	defer live.Body.Close()
	large := append([]byte("%PDF-1.4\n"), make([]byte, 3<<20)...) // above nginx's own limit
	admin.Send("a.pdf", large, "title", "Currents").Is(200)
	for lines := bufio.NewScanner(live.Body); !strings.Contains(lines.Text(), "Currents"); {
		require.True(t, lines.Scan(), io.ErrUnexpectedEOF)
	}
	admin.Submit(book).Is(200)
	require.Regexp(t, "^https://press.example.org/contents/", admin.Get("/find?q=neap").Is(200).Str("items.0.url"))
	admin.Get("/metrics").Is(404)

	other := admin
	other.Header = nil
	other.With("access_token", s.Admin.Secret()).Get("/api/users/me").Is(200).Field("data.0.label", "admin")
}
