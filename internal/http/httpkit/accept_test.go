package httpkit_test

import (
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

func TestChoose(t *testing.T) {
	const json, plain, csv = "application/json", "text/plain", "text/csv"
	for accept, want := range map[string]string{
		"": json, "*/*": json, "text/*": plain, "TEXT/CSV; charset=utf-8": csv, "text/csv, */*": csv,
		"text/plain;q=0.2, text/csv; q=0.9": csv, "application/json;q=0, */*;q=0.1": plain,
		"text/*, text/plain;q=0": csv, "text/html, *; q=.2": json, "text/csv;q=junk": csv,
		"image/png": "", "*/*;q=0": "",
	} {
		r := httptest.NewRequest(http.MethodGet, "/", nil)
		r.Header.Set("Accept", accept)
		got, err := httpkit.Choose(r, json, plain, csv)
		require.Equal(t, want, got, accept)
		require.Equal(t, want == "", fault.Is(err, fault.NotAcceptable), accept)
	}
}

func TestAStreamThatFailsIsNeverTakenForWhole(t *testing.T) {
	router := httpkit.NewRouter(httpkit.Config{Logger: slog.New(slog.DiscardHandler)})
	router.Get("/{size}", func(w http.ResponseWriter, r *http.Request) error {
		size, _ := strconv.Atoi(httpkit.Var(r, "size"))
		return httpkit.Stream(w, r, "text/plain", func(out io.Writer) error {
			_, err := io.WriteString(out, strings.Repeat("x", size))
			return errors.Join(err, errors.New("the disk failed"))
		})
	})
	server := httptest.NewServer(router)
	defer server.Close()
	get := func(path string) (int, error) {
		response, err := http.Get(server.URL + path)
		if err != nil {
			return 0, err
		}
		defer response.Body.Close()
		_, err = io.ReadAll(response.Body)
		return response.StatusCode, err
	}
	status, err := get("/10")
	require.NoError(t, err)
	require.Equal(t, http.StatusInternalServerError, status)
	_, err = get("/1000000")
	require.Error(t, err)
}
