package workspace

import (
	"net/http"

	"pressmark/commands/curation"
	"pressmark/domain/access"
)

const failuresShown = 100

func (ws *Pages) showStatus(r *http.Request, _ *form) (string, any, error) {
	status, err := ws.Pipeline.Status(r.Context(), failuresShown)
	return "Status", status, err
}

func (ws *Pages) retry(_ http.ResponseWriter, r *http.Request, f *form) (err error) {
	if f.Has("book") {
		err = curation.Rebake{Caller: access.CallerOf(r.Context()), Version: f.Get("book")}.Run(r.Context(), ws.Curation)
	} else {
		err = ws.RetryJob(r.Context(), f.Get("kind"), f.Get("key"))
	}
	return ws.redirectUnless(err, r, "/admin/status?done=retried")
}
