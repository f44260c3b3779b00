package workspace

import (
	"net/http"
	"net/url"
	"strconv"

	"pressmark/commands/accounts"
	"pressmark/internal/platform/credentials"
)

func (d *Desk) showKeys(r *http.Request, _ *form) (string, any, error) {
	keys, err := credentials.Store{DB: d.DB}.Keys(r.Context())
	return "Keys", keys, err
}

func (d *Desk) changeKeys(_ http.ResponseWriter, r *http.Request, f *form) error {
	if id, err := strconv.ParseInt(f.Get("revoke"), 10, 64); err == nil {
		_, err = credentials.Store{DB: d.DB}.RevokeKey(r.Context(), id)
		return d.after(err, r, "/admin/keys?done=revoked")
	}
	key, err := d.Accounts.AddKey(r.Context(), accounts.KeyRequest{Name: f.Get("name"), User: f.line("user"), Groups: f.groups()})
	if err == nil {
		f.Values, f.Secret, f.Done = url.Values{}, key.Hint, "Copy the key now. It is not shown again."
	}
	return err
}
