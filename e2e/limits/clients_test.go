package limits_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func connections(n int) func(reply) bool {
	return func(r reply) bool {
		return strings.Contains(r.Body, fmt.Sprintf("\npressmark_http_connections %d\n", n))
	}
}

func TestSlowClientsAreDropped(t *testing.T) {
	s := startCapped(t, "--client-timeout", "1s")
	noise := make([]byte, 24*mib) // more than the sockets' buffers hold
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	copy(noise, "%PDF-1.4\n")
	s.Admin.Send("tides.pdf", noise, "title", "Tides").Is(200).Field("state", "Done/Success")

	stalled, mute := announce(t, s, "POST /users", "application/json", 100), dial(t, s, "GET /", "X-Unfinished: ")
	ignored := announce(t, s, "POST /nowhere", "application/json", 100)
	deaf := dial(t, s, "GET /resources/"+sha1Of(noise), "", "")
	trickling := announce(t, s, "POST /publications", "multipart/form-data; boundary=x", mib)
	go func() {
		for _, err := io.WriteString(trickling, "-"); err == nil; _, err = io.WriteString(trickling, "-") {
			time.Sleep(50 * time.Millisecond)
		}
	}()
	require.Regexp(t, "^400 .*--client-timeout", answerOn(t, stalled))
	s.Until("/metrics", connections(1))
	for _, conn := range []net.Conn{mute, ignored, deaf} {
		got, _ := io.Copy(io.Discard, conn)
		require.Less(t, got, int64(len(noise)))
	}

	// One that keeps moving may take many times the timeout.
	steady := announce(t, s, "PUT /recipes/house", "text/css", 30*8192)
	for range 30 {
		_, _ = io.WriteString(steady, strings.Repeat(" ", 8192))
		time.Sleep(100 * time.Millisecond)
	}
	require.Regexp(t, "^200 ", answerOn(t, steady))
}

func TestWritesThatHangKeepNoReaderOut(t *testing.T) {
	s := startCapped(t, "--max-requests", "2", "--queue-wait", "50ms", "--max-connections", "8")
	var hanging []net.Conn
	for range 2 {
		conn := dial(t, s, "POST /users", "Content-Length: 100", "Expect: 100-continue", "", "")
		require.Equal(t, "100 ", answerOn(t, conn))
		hanging = append(hanging, conn)
	}
	write := func() reply { return s.Admin.Put("/recipes/house", "p {}") }
	write().Is(503).Has("--max-requests").Sends("Retry-After", "1")
	for range 3 { // more than there are places
		hanging = append(hanging, dial(t, s, "GET /changes", "Accept: text/event-stream", "", ""))
	}
	s.Until("/search?q=tides", func(r reply) bool { return r.Status == 200 })

	for range 3 {
		hanging = append(hanging, dial(t, s, "GET /"))
	}
	require.Regexp(t, "^503 .*--max-connections", answerOn(t, dial(t, s, "GET /healthz", "", "")))
	for _, conn := range hanging {
		conn.Close()
	}
	s.Until("/metrics", connections(1))
	write().Is(200)
}

// Taken all at once, these bodies alone would need more than the cap.
func TestAFloodIsAnsweredAndDoesNotGrowTheServer(t *testing.T) {
	s := startCapped(t, "--queue-wait", "200ms")
	s.Admin.Submit(novel("<p>neap</p>").Bytes()).Is(200)
	large := `{"username": "` + strings.Repeat("x", 8*mib) + `"}`
	web := http.Client{Transport: &http.Transport{ExpectContinueTimeout: time.Minute, DisableKeepAlives: true}}
	var flood sync.WaitGroup
	var mu sync.Mutex
	statuses := map[int]int{}
	for i := range 600 {
		flood.Go(func() {
			request, _ := http.NewRequest(http.MethodGet, fmt.Sprint(s.URL, "/find?q=neap+", i), nil)
			switch i % 3 {
			case 0:
				request, _ = http.NewRequest(http.MethodPost, s.URL+"/users", strings.NewReader(large))
				request.Header = http.Header{"X-Api-Key": {s.Admin.Secret()}, "Expect": {"100-continue"}}
			case 1:
				request, _ = http.NewRequest(http.MethodPost, s.URL+"/login", strings.NewReader(fmt.Sprint("password=wrong&username=user", i%9)))
				request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
			}
			if response, err := web.Do(request); assert.NoError(t, err) {
				response.Body.Close()
				mu.Lock()
				defer mu.Unlock()
				statuses[response.StatusCode]++
			}
		})
	}
	flood.Wait()
	require.Positive(t, statuses[503], statuses)
	for status := range statuses {
		require.Contains(t, []int{200, 400, 401, 403, 429, 503}, status)
	}
	s.Get("/find?q=neap").Is(200).Has("Tides")
	t.Log(statuses, s.PeakMemory()/mib, "MiB")
}
