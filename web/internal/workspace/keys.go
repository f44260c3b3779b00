package workspace

import (
	"net/http"
	"net/url"
	"strconv"

	"pressmark/commands/accounts"
	"pressmark/internal/platform/credentials"
)

func (ws *Pages) showKeys(r *http.Request, _ *form) (string, any, error) {
	keys, err := credentials.Store{DB: ws.DB}.Keys(r.Context())
	return "Keys", keys, err
}

func (ws *Pages) changeKeys(_ http.ResponseWriter, r *http.Request, f *form) error {
	if id, err := strconv.ParseInt(f.Get("revoke"), 10, 64); err == nil {
		_, err = credentials.Store{DB: ws.DB}.RevokeKey(r.Context(), id)
		return ws.redirectUnless(err, r, "/admin/keys?done=revoked")
	}
	key, err := ws.Accounts.AddKey(r.Context(), accounts.KeyRequest{Name: f.Get("name"), User: f.trimmed("user"), Groups: f.groups()})
	if err == nil {
		f.Values, f.Secret, f.Done = url.Values{}, key.Hint, "Copy the key now. It is not shown again."
	}
	return err
}
