package limits_test

import (
	"encoding/base64"
	"net/url"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"pressmark/internal/testkit/servertest"
)

func TestTheLogNamesRequestsAndHoldsNoSecret(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--log-level", "debug")
	ada := s.User("ada", "g:patrons")
	basic := base64.StdEncoding.EncodeToString([]byte("ada:ada's password"))
	tokens := s.With("Authorization", "Basic "+basic).Get("/api/login-token").Is(200)
	refresh := tokens.Str("refresh_token")
	link, err := url.Parse(s.PasswordLink)
	require.NoError(t, err)
	s.Get(s.PasswordLink).Is(200)
	s.Get("/api/refresh-token/" + refresh + "/mistyped").Is(404)
	s.Delete("/api/refresh-token/"+refresh, nil).Is(405)
	s.Get("/api/refresh-token/" + refresh).Is(200)
	id := ada.Get("/search?q=private+matters").Is(200).Header.Get("X-Request-Id")
	s.Stop()

	for _, secret := range []string{ada.Secret(), s.Admin.Secret(), "ada's password", basic, refresh, tokens.Str("access_token"), link.Query().Get("token"), "matters"} {
		require.NotContains(t, s.Log(), secret)
	}
	for line := range strings.Lines(s.Log()) {
		require.True(t, gjson.Valid(line), line)
	}
	logged := gjson.Get(s.Log(), `..#(request=="`+id+`").[method,path,status,user]`)
	require.JSONEq(t, `["GET", "/search", 200, "ada"]`, logged.Raw)
}

func TestMetricsShowRequestsLagAndJobs(t *testing.T) {
	t.Parallel()
	all := servertest.Start(t)
	all.Stop()
	api := servertest.StartOn(t, all.Data, all.Database, "--roles", "api", "--write-wait", "10ms")
	api.Admin.Put("/recipes/house", "p {}").Is(200)
	api.Do("INVENTED", "/search", nil).Is(405)
	api.Get("/no/such/thing").Is(404)
	scrape := api.Get("/metrics").Is(200).Lacks("INVENTED", "house", "such").Has(
		`pressmark_http_requests_total{code="200",method="PUT",route="/recipes/{name}"} 1`,
		`pressmark_http_request_duration_seconds_count{route="/recipes/{name}"} 1`,
		`pressmark_projection_lag_events{name="settings"} 1`, `pressmark_store_up 1`,
	).Lacks(`pressmark_projection_lag_seconds{name="settings"} 0` + "\n")
	problems, err := promlint.New(strings.NewReader(scrape.Body)).Lint()
	require.NoError(t, err)
	require.Empty(t, problems)

	projecting := servertest.StartOn(t, all.Data, all.Database, "--roles", "api,projector")
	projecting.Admin.Submit(novel("<p>neap</p>").Bytes(), "recipe", "house").Is(200)
	api.Until("/metrics", func(r reply) bool {
		return strings.Contains(r.Body, `pressmark_jobs{kind="bake",state="queued"} 1`) && strings.Contains(r.Body, `pressmark_projection_lag_events{name="settings"} 0`)
	})

	working := servertest.StartOn(t, all.Data, all.Database)
	working.Idle()
	projecting.Get("/metrics").Has(`pressmark_projection_handler_execution_time_seconds_count{handler_name="settings",success="true"}`)
	working.Get("/metrics").Has(`pressmark_job_handler_execution_time_seconds_count{handler_name="bake",success="true"}`)
}
