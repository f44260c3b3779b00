package workspace

import (
	"net/http"
	"net/url"
	"strconv"

	"pressmark/commands/accounts"
	"pressmark/domain/access"
)

func (ws *Pages) showKeys(r *http.Request, _ *form) (string, any, error) {
	keys, err := ws.Accounts.Keys(r.Context())
	return "Keys", keys, err
}

func (ws *Pages) changeKeys(_ http.ResponseWriter, r *http.Request, f *form) error {
	caller := access.CallerOf(r.Context())
	if id, err := strconv.ParseInt(f.Get("revoke"), 10, 64); err == nil {
		_, err = accounts.RevokeKey{Caller: caller, ID: id}.Run(r.Context(), ws.Accounts)
		return ws.redirectUnless(err, r, "/admin/keys?done=revoked")
	}
	request := accounts.KeyRequest{Name: f.Get("name"), User: f.trimmed("user"), Groups: f.groups()}
	key, err := accounts.AddKey{Caller: caller, KeyRequest: request}.Run(r.Context(), ws.Accounts)
	if err == nil {
		f.Values, f.Secret, f.Done = url.Values{}, key.Hint, "Copy the key now. It is not shown again."
	}
	return err
}
