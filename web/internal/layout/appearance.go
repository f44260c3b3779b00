package layout

import (
	"net/http"
	"slices"

	"pressmark/internal/http/httpkit"
)

// choice is one of a reader's settings. It is kept in a cookie, so that a page
// arrives in the right colours and needs no script for it.
type choice struct {
	Name, Legend string
	Default      string
	Options      []option
}

type option struct{ Value, Label string }

const choiceCookie = "pressmark_"

var choices = []choice{
	{"theme", "Colours", "system", []option{{"system", "As the system"}, {"light", "Light"}, {"dark", "Dark"}}},
	{"size", "Text size", "medium", []option{{"small", "Small"}, {"medium", "Medium"}, {"large", "Large"}, {"larger", "Larger"}, {"largest", "Largest"}}},
}

func (c choice) offers(value string) bool {
	return slices.ContainsFunc(c.Options, func(o option) bool { return o.Value == value })
}

func chosen(r *http.Request) map[string]string {
	values := map[string]string{}
	for _, c := range choices {
		values[c.Name] = c.Default
		if cookie, err := r.Cookie(choiceCookie + c.Name); err == nil && c.offers(cookie.Value) {
			values[c.Name] = cookie.Value
		}
	}
	return values
}

func (f *Renderer) postAppearance(w http.ResponseWriter, r *http.Request) error {
	if err := httpkit.SameOrigin(r); err != nil {
		return err
	}
	const longestForm = 16 << 10
	r.Body = http.MaxBytesReader(w, r.Body, longestForm)
	for _, c := range choices {
		if value := r.PostFormValue(c.Name); c.offers(value) {
			http.SetCookie(w, &http.Cookie{Name: choiceCookie + c.Name, Value: value, Path: "/", MaxAge: int(httpkit.Forever.Seconds()), SameSite: http.SameSiteLaxMode})
		}
	}
	return f.SeeOther(r, r.PostFormValue("next"))
}
