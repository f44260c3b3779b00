package servertest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/pgtest"
)

// Program finds an installed program, or skips the test.
func Program(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	t.Skipf("skipped: %s is not installed", name)
	return ""
}

var requestRate = regexp.MustCompile(`Requests/sec:\s*([\d.]+)`)

// Rate is how many requests a second wrk gets answered at a loopback address,
// over five seconds. Any error reply fails the test.
func Rate(t testing.TB, url string, flags ...string) float64 {
	t.Helper()
	out, err := exec.Command(Program(t, "wrk"), append([]string{"-t1", "-c32", "-d5s", url}, flags...)...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.NotContains(t, string(out), "Non-2xx")
	rate, err := strconv.ParseFloat(requestRate.FindStringSubmatch(string(out))[1], 64)
	require.NoError(t, err)
	return rate
}

var transactionRate = regexp.MustCompile(`tps = ([\d.]+)`)

// QueryRate is how often a second pgbench gets a query answered, for eight
// clients over five seconds. protocol is "simple" or "prepared".
func QueryRate(t testing.TB, database, protocol, query string) float64 {
	t.Helper()
	script := filepath.Join(t.TempDir(), "query.sql")
	require.NoError(t, os.WriteFile(script, []byte(query), 0o600))
	out, err := exec.Command(Program(t, "pgbench"), "-n", "-M", protocol, "-c8", "-T5", "-f", script, database).CombinedOutput()
	require.NoError(t, err, "%s", out)
	rate, err := strconv.ParseFloat(transactionRate.FindStringSubmatch(string(out))[1], 64)
	require.NoError(t, err)
	return rate
}

// FreeAddress is a loopback address that nothing listens on.
func FreeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

// Background runs a third-party server until the test ends, and waits
// until it listens on address.
func Background(t testing.TB, cmd *exec.Cmd, address string) {
	t.Helper()
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		_ = cmd.Wait()
	})
	require.Eventually(t, func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	}, requestTimeout, 20*time.Millisecond)
}

const nginxConfig = `daemon off; worker_processes auto; pid nginx.pid; error_log stderr;
events {}
http {
	access_log off; sendfile on; tcp_nopush on; keepalive_requests 1000000;
	client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
	%s
	server { listen %s; root %s; %s }
}`

// Nginx serves content from a file, and returns its address.
func Nginx(t testing.TB, content string) string {
	t.Helper()
	dir := pgtest.Dir(t)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "page"), []byte(content), 0o644))
	return NginxWith(t, dir, "", "") + "/page"
}

// NginxWith serves dir with more directives, beside the server and inside it.
func NginxWith(t testing.TB, dir, beside, inside string) string {
	t.Helper()
	address := FreeAddress(t)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "nginx.conf"), fmt.Appendf(nil, nginxConfig, beside, address, dir, inside), 0o644))
	Background(t, exec.Command(Program(t, "nginx"), "-p", dir, "-c", "nginx.conf", "-e", "stderr"), address)
	return "http://" + address
}
