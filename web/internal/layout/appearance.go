package layout

import (
	"net/http"
	"slices"

	"pressmark/internal/http/httpkit"
)

// setting is one of a reader's settings. It is kept in a cookie, so that a page
// arrives in the right colours and needs no script for it.
type setting struct {
	Name, Legend string
	Default      string
	Options      []option
}

type option struct{ Value, Label string }

const cookiePrefix = "pressmark_"

var settings = []setting{
	{"theme", "Colours", "system", []option{{"system", "As the system"}, {"light", "Light"}, {"dark", "Dark"}}},
	{"size", "Text size", "medium", []option{{"small", "Small"}, {"medium", "Medium"}, {"large", "Large"}, {"larger", "Larger"}, {"largest", "Largest"}}},
}

func (c setting) offers(value string) bool {
	return slices.ContainsFunc(c.Options, func(o option) bool { return o.Value == value })
}

func settingsOf(r *http.Request) map[string]string {
	values := map[string]string{}
	for _, c := range settings {
		values[c.Name] = c.Default
		if cookie, err := r.Cookie(cookiePrefix + c.Name); err == nil && c.offers(cookie.Value) {
			values[c.Name] = cookie.Value
		}
	}
	return values
}

func (re *Renderer) postAppearance(w http.ResponseWriter, r *http.Request) error {
	if err := httpkit.SameOrigin(r); err != nil {
		return err
	}
	const longestForm = 16 << 10
	r.Body = http.MaxBytesReader(w, r.Body, longestForm)
	for _, c := range settings {
		if value := r.PostFormValue(c.Name); c.offers(value) {
			http.SetCookie(w, &http.Cookie{Name: cookiePrefix + c.Name, Value: value, Path: "/", MaxAge: int(httpkit.Forever.Seconds()), SameSite: http.SameSiteLaxMode})
		}
	}
	return re.SeeOther(r, r.PostFormValue("next"))
}
