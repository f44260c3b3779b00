//go:build unix

package chromium

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestFindSaysWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Find("my-browser")
	assert.ErrorContains(t, err, `"my-browser"`)
	assert.ErrorContains(t, err, "apt install chromium")
}

func TestADocumentReachesOnlyItsOwnFiles(t *testing.T) {
	browser, err := Find("")
	if _, missing := exec.LookPath("pdftotext"); err != nil || missing != nil {
		t.Skip("skipped: needs Chromium and poppler-utils")
	}
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	local := filepath.Join(t.TempDir(), "local.css")
	require.NoError(t, os.WriteFile(local, []byte(`p::before{content:"LOCAL"}`), 0o600))
	files := map[string]string{
		"own.css": `p::after{content:" own"}`,
		"a.html": fmt.Sprintf(`<link rel=stylesheet href=own.css><link rel=stylesheet href="file://%[1]s"><p>Text</p>
			<script>document.write("SCRIPT")</script><iframe src="file://%[1]s"></iframe><img src="%[2]s"><iframe src="%[2]s"></iframe>`, local, server.URL),
	}
	var pdf strings.Builder
	require.NoError(t, Open(t.Context(), browser, "a.html", func(name string) (io.ReadCloser, string, error) {
		if files[name] == "" {
			return nil, "", fs.ErrNotExist
		}
		return io.NopCloser(strings.NewReader(files[name])), "text/" + filepath.Ext(name)[1:], nil
	}, func(d Document) error {
		require.ErrorContains(t, d.Run("missing()", nil), "missing is not defined")
		require.NoError(t, d.Run(`document.querySelector("p").prepend("Our ")`, nil))
		return d.Print(&pdf, true)
	}))
	extract := exec.Command("pdftotext", "-", "-")
	extract.Stdin = strings.NewReader(pdf.String())
	text, err := extract.Output()
	require.NoError(t, err)
	assert.Equal(t, "Our Text own", strings.TrimSpace(string(text)))
	assert.Zero(t, requests.Load())
}

func fakeBrowser(t *testing.T, script string) string {
	path := filepath.Join(t.TempDir(), "browser")
	require.NoError(t, os.WriteFile(path, []byte("#!/bin/sh\n"+script), 0o700))
	return path
}

func TestTheBrowserEndsWithItsChildren(t *testing.T) {
	// The child holds a named pipe open, so reading it ends when the child does.
	pipe := filepath.Join(t.TempDir(), "alive")
	require.NoError(t, exec.Command("mkfifo", pipe).Run())
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	browser := fakeBrowser(t, "sleep 60 >"+pipe+" &\nwait")
	go func() { ended <- Open(ctx, browser, "a.html", nil, nil) }()
	alive, err := os.Open(pipe)
	require.NoError(t, err)
	defer alive.Close()
	cancel()
	require.ErrorIs(t, <-ended, context.Canceled)
	_ = alive.SetReadDeadline(time.Now().Add(30 * time.Second)) // not every system has deadlines on pipes
	_, err = io.ReadAll(alive)
	assert.NoError(t, err)
}

func TestABrowserThatFailsIsQuoted(t *testing.T) {
	err := Open(t.Context(), fakeBrowser(t, "echo no display >&2"), "a.html", nil, nil)
	assert.ErrorContains(t, err, "ended early: no display")
}
