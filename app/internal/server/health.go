package server

import (
	"net/http"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/jobs"
)

func (s *server) getHealth(w http.ResponseWriter, r *http.Request) error {
	return httpkit.SendJSON(w, r, map[string]string{"status": "ok"})
}

type readiness struct {
	Head   eventlog.Position      `json:"head"`
	Models map[string]modelStatus `json:"models"`
	Jobs   map[string]jobStatus   `json:"jobs"`
}

type modelStatus struct {
	Position eventlog.Position `json:"position"`
	Halted   bool              `json:"halted"`
	Problem  string            `json:"problem,omitempty"`
}

type jobStatus struct {
	Queued  int    `json:"queued"`
	Running int    `json:"running"`
	Failing int    `json:"failing"`
	Problem string `json:"problem,omitempty"`
}

// getReadiness stays 200 while a model is halted: it is halted on every node,
// and the other routes still serve. Only administrators are told the cause.
func (s *server) getReadiness(w http.ResponseWriter, r *http.Request) error {
	head, errHead := s.log.Head(r.Context())
	models, errModels := s.runner.Status(r.Context())
	stats, errJobs := jobs.Stats(r.Context(), s.db)
	if errHead != nil || errModels != nil || errJobs != nil {
		return fault.New(fault.Unavailable, "The database does not answer.")
	}
	cause := func(problem string) string {
		if access.CallerOf(r.Context()).In(access.Administrators) {
			return problem
		}
		return ""
	}
	reply := readiness{Head: head, Models: map[string]modelStatus{}, Jobs: map[string]jobStatus{}}
	for _, m := range models {
		reply.Models[m.Name] = modelStatus{m.Position, m.Problem != "", cause(m.Problem)}
	}
	for _, j := range stats {
		reply.Jobs[j.Kind] = jobStatus{j.Queued, j.Running, j.Failing, cause(j.LastError)}
	}
	return httpkit.SendJSON(w, r, reply)
}

func (s *server) getMetrics(w http.ResponseWriter, r *http.Request) error {
	s.metrics.ServeHTTP(w, r)
	return nil
}
