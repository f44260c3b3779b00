// Package servertest runs the built binary for black-box tests.
package servertest

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/pgtest"
)

var binaryDir string

// Main runs a package's tests and cleans up after them. Call it from TestMain.
func Main(m *testing.M) {
	defer func() { os.RemoveAll(binaryDir) }()
	pgtest.Main(m)
}

var build = sync.OnceValues(func() (path string, err error) {
	if binaryDir, err = os.MkdirTemp("", "pressmark-binary-"); err != nil {
		return "", err
	}
	path = filepath.Join(binaryDir, "pressmark")
	create := exec.Command("go", "build", "-ldflags=-w", "-race="+strconv.FormatBool(Racing()), "-o", path, "pressmark")
	if built := os.Getenv("PRESSMARK_TEST_BINARY"); built != "" {
		create = exec.Command("cp", built, path)
	}
	if out, err := create.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, out)
	}
	return path, os.Chmod(binaryDir, 0o755) // tests run it as other users too
})

// Binary builds the program once, or copies the one that PRESSMARK_TEST_BINARY names.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	require.NoError(t, err)
	return path
}

// Command runs the program without the caller's PRESSMARK_* settings.
func Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(Binary(t), args...)
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "PRESSMARK_") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	cmd.Env = append(cmd.Env, "PRESSMARK_TESSERACT=none") // a test that wants OCR gives the flag
	return cmd
}

// Run runs the program to its end.
func Run(t testing.TB, args ...string) (stdout, stderr string, err error) {
	t.Helper()
	var out, errs bytes.Buffer
	cmd := Command(t, args...)
	cmd.Stdout, cmd.Stderr = &out, &errs
	err = cmd.Run()
	return out.String(), errs.String(), err
}

// Server is a running `pressmark serve`. It is its own anonymous client.
type Server struct {
	Client
	Admin        Client
	Data         string
	Database     string // empty for a private one
	PasswordLink string

	cmd    *exec.Cmd
	output *bufio.Reader
	log    string
}

// Start serves a new, empty database until the test ends.
func Start(t testing.TB, flags ...string) *Server {
	t.Helper()
	return StartOn(t, t.TempDir(), pgtest.URL(t), flags...)
}

// StartOn serves a data folder and a database that may be in use already.
func StartOn(t testing.TB, data, database string, flags ...string) *Server {
	t.Helper()
	s := Launch(t, data, Command(t, append([]string{"serve", "--database", database}, flags...)...))
	s.Database = database
	return s
}

// Demo is Start with one work of each kind.
func Demo(t testing.TB) *Server {
	t.Helper()
	database := pgtest.URL(t)
	s := Launch(t, t.TempDir(), Command(t, "demo", "--database", database))
	s.Database = database
	s.NextResult()
	s.Idle()
	return s
}

// Launch starts a command that serves, and waits until it answers.
func Launch(t testing.TB, data string, cmd *exec.Cmd) *Server {
	t.Helper()
	s := Begin(t, data, cmd)
	require.NoError(t, s.Ready())
	return s
}

// Begin is Launch without the wait.
func Begin(t testing.TB, data string, cmd *exec.Cmd) *Server {
	t.Helper()
	s := &Server{Data: data, cmd: cmd, log: filepath.Join(t.TempDir(), "server.log")}
	log, err := os.Create(s.log)
	require.NoError(t, err)
	defer log.Close()
	cmd.Args, cmd.Stderr = append(cmd.Args, "--json", "--data", data), log
	if !slices.Contains(cmd.Args, "--listen") {
		cmd.Args = append(cmd.Args, "--listen", "127.0.0.1:0")
	}
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	s.Client, s.output = Client{t: t}, bufio.NewReader(stdout)
	t.Cleanup(s.cleanUp)
	return s
}

// Ready waits until the server answers or ends. Of the processes on one
// database, only the first has a key for Admin in its data folder.
func (s *Server) Ready() error {
	started, err := s.nextResult()
	if err != nil {
		return err
	}
	key, _ := os.ReadFile(filepath.Join(s.Data, "admin.key"))
	s.URL, s.PasswordLink = started["listen"], started["password_link"]
	s.Admin = s.With("X-Api-Key", strings.TrimSpace(string(key)))
	return nil
}

// NextResult waits for the next line of JSON that the server prints.
func (s *Server) NextResult() map[string]string {
	s.t.Helper()
	result, err := s.nextResult()
	require.NoError(s.t, err)
	return result
}

func (s *Server) nextResult() (result map[string]string, err error) {
	line, err := s.output.ReadBytes('\n')
	if err != nil {
		return nil, fmt.Errorf("the server ended: %s", s.Log())
	}
	return result, json.Unmarshal(line, &result)
}

// Log is what the server has logged.
func (s *Server) Log() string {
	log, _ := os.ReadFile(s.log)
	return string(log)
}

// TakeLog is Log for a server that has ended. A failed test then does not print it.
func (s *Server) TakeLog() string {
	defer os.Remove(s.log)
	return s.Log()
}

func (s *Server) cleanUp() {
	s.Stop()
	if strings.Contains(s.Log(), "WARNING: DATA RACE") {
		s.t.Error("the server has a data race")
	}
	if log := s.Log(); s.t.Failed() && log != "" {
		s.t.Log("server log:\n" + log)
	}
}

// Stop asks the server to shut down, and requires a clean exit.
func (s *Server) Stop() {
	s.t.Helper()
	if s.cmd.ProcessState != nil {
		return
	}
	stuck := time.AfterFunc(time.Minute, func() { _ = s.cmd.Process.Signal(syscall.SIGQUIT) })
	defer stuck.Stop()
	_ = s.cmd.Process.Signal(syscall.SIGTERM)
	_, _ = io.Copy(io.Discard, s.output)
	require.NoError(s.t, s.cmd.Wait(), s.Log())
}

// Kill ends the server as a crash would.
func (s *Server) Kill() {
	s.t.Helper()
	require.NoError(s.t, s.cmd.Process.Kill())
	_ = s.cmd.Wait()
}

// Racing holds under `go test -race`. The program is then built with the race
// detector too, and a race in it fails the test. Its memory says nothing then.
func Racing() bool {
	info, _ := debug.ReadBuildInfo()
	return info != nil && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
