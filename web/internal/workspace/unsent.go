package workspace

import (
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"

	"pressmark/commands/accounts"
	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

// unsentParameter asks a page for the form that was kept when a login had ended.
const unsentParameter = "unsent"

// passwordFields are never kept.
var passwordFields = []string{"password", "old"}

// logInFirst leads to the login page, and from there back to what was typed.
func (ws *Pages) logInFirst(w http.ResponseWriter, r *http.Request, s formPage) error {
	origin, err := ws.originOf(r)
	if err != nil {
		return err
	} else if origin.user == "" {
		return ws.LogInFirst(r)
	}
	var f form
	f.setValues(ws.typedFields(w, r, ws.formLimit(s)))
	for _, name := range passwordFields {
		f.Del(name)
	}
	if err := ws.Accounts.KeepUnsent(r.Context(), origin.user, accounts.UnsentForm{Page: origin.page, Action: r.URL.Path, Fields: f.Values}); err != nil {
		return err
	}
	separator := "?"
	if strings.Contains(origin.page, "?") {
		separator = "&"
	}
	return ws.SeeOther(r, layout.LoginPath(origin.page+separator+unsentParameter+"=1")+"&ended=1")
}

// typedFields reads as much of a form as it can, and skips its files.
func (ws *Pages) typedFields(w http.ResponseWriter, r *http.Request, limit int64) url.Values {
	r.Body = http.MaxBytesReader(w, r.Body, max(limit, ws.Publishing.Limits.Upload))
	parts, err := r.MultipartReader()
	if errors.Is(err, http.ErrNotMultipart) {
		r.Body = http.MaxBytesReader(w, r.Body, limit)
		_ = r.ParseForm()
		return r.PostForm
	}
	fields := url.Values{}
	for err == nil && limit > 0 {
		var part *multipart.Part
		if part, err = parts.NextPart(); err == nil && part.FileName() == "" {
			text, _ := io.ReadAll(io.LimitReader(part, limit))
			fields.Add(part.FormName(), string(text))
			limit -= int64(len(part.FormName()) + len(text) + 1)
		}
	}
	return fields
}

// takeUnsent puts the form that was kept for this page into f, and returns its action.
func (ws *Pages) takeUnsent(r *http.Request, f *form) (action string, err error) {
	if httpkit.Query(r, unsentParameter) == "" {
		return "", nil
	}
	kept, err := ws.Accounts.TakeUnsent(r.Context(), access.CallerOf(r.Context()).User, pageAddress(r.URL))
	if kept.Fields != nil {
		f.unsent, f.Notice = kept.Fields, "Your login had ended, so nothing was sent. What you typed is below: send it again. A file or a password must be given again."
	}
	return kept.Action, err
}
