package limits_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/chromium"
	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/servertest"
)

func awaitWaiters(s *servertest.Server, n int) {
	s.Until("/metrics", func(r reply) bool { return strings.Contains(r.Body, fmt.Sprintf("pressmark_http_waiting %d\n", n)) })
}

func TestReadersWhoWaitForAPDFHoldNoPlace(t *testing.T) {
	t.Parallel()
	program, err := chromium.Find("")
	if err != nil {
		t.Skip("skipped: this test needs Chromium")
	}
	proceed, downloads := filepath.Join(t.TempDir(), "proceed"), t.TempDir()
	slow := fakeBrowser(t, fmt.Sprintf(`for i in $(seq 1200); do [ -e %s ] && exec %s "$@"; sleep 0.1; done`, proceed, program))
	s := servertest.Start(t, "--chromium", slow, "--max-waiting", "131")
	book := s.Admin.AcceptAll(s.Admin.Submit(novel("<p>Ebb</p>").Bytes())).Str("books.0")
	pdf := "/exports/" + book + ".pdf"

	s.Browser().Get(pdf).Is(202).Sends("Retry-After", "5").Has("Your PDF is being made")
	var readers []net.Conn
	for range 131 {
		readers = append(readers, dial(t, s, "GET "+pdf, "", ""))
	}
	awaitWaiters(s, 131)
	s.Get(pdf).Is(503).Has("--max-waiting").Sends("Retry-After", "1")
	s.Get("/readyz").Is(200)
	s.Get("/search?q=ebb").Is(200)
	for _, gone := range readers[2:] {
		gone.Close()
	}
	awaitWaiters(s, 2)

	tab := browsertest.Open(t, s.URL).Script(false).DownloadTo(downloads)
	tab.Go(pdf).Shows("Your PDF is being made", "Tides")
	require.NoError(t, os.WriteFile(proceed, nil, 0o600))
	require.Eventually(t, func() bool { files, _ := filepath.Glob(downloads + "/*.pdf"); return len(files) == 1 }, time.Minute, 20*time.Millisecond)
	tab.Shows("Your PDF is ready")

	// On a busy machine a program's wait may run out, and it then asks again.
	if answer := answerOn(t, readers[0]); !strings.HasPrefix(answer, "404 ") {
		require.Contains(t, answer, "200 %PDF")
	}
	s.Get(pdf).Is(200).Has("%PDF")
}

func TestABrowserIsToldWhyItsFileCannotBeMade(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--chromium", "/no/such/browser")
	pdf := "/exports/" + s.Admin.AcceptAll(s.Admin.Submit(novel("<p>Ebb</p>").Bytes())).Str("books.0") + ".pdf"
	s.Browser().Get(pdf+"?waiting").Is(404).Has("<h1>The PDF could not be made", "/no/such/browser").Sends("Refresh", "").Sends("Retry-After", "")
}
