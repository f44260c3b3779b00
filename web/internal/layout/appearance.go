package layout

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"

	"pressmark/internal/http/httpkit"
)

// setting is one of a reader's settings. No page depends on it. A script applies it from the browser's
// storage; without script, it is a cookie that is sent only for the style sheet at appearancePath.
type setting struct {
	Name, Legend string
	Default      string
	Options      []option
}

type option struct{ Value, Label string }

const cookiePrefix, appearancePath = "pressmark_", "/appearance"

var settings = []setting{
	{"theme", "Colours", "system", []option{{"system", "As the system"}, {"light", "Light"}, {"dark", "Dark"}}},
	{"size", "Text size", "medium", []option{{"small", "Small"}, {"medium", "Medium"}, {"large", "Large"}, {"larger", "Larger"}, {"largest", "Largest"}}},
}

func (c setting) offers(value string) bool {
	return slices.ContainsFunc(c.Options, func(o option) bool { return o.Value == value })
}

// getAppearance sends the rules of site.css for the chosen settings, as rules for every page.
func getAppearance(w http.ResponseWriter, r *http.Request) error {
	site, err := staticFiles.ReadFile("static/site.css")
	var rules []byte
	for _, c := range settings {
		if cookie, _ := r.Cookie(cookiePrefix + c.Name); cookie != nil && c.offers(cookie.Value) {
			_, rest, _ := bytes.Cut(site, fmt.Appendf(nil, ":root[data-%s=%q]", c.Name, cookie.Value))
			if block, _, found := bytes.Cut(rest, []byte("\n")); found {
				rules = fmt.Appendf(rules, "@media screen { :root%s }\n", block)
			}
		}
	}
	if err == nil {
		httpkit.NewEntity(mediaTypes[".css"], rules).Send(w, r)
	}
	return err
}

func (re *Renderer) postAppearance(w http.ResponseWriter, r *http.Request) error {
	if err := httpkit.SameOrigin(r); err != nil {
		return err
	}
	const longestForm = 16 << 10
	r.Body = http.MaxBytesReader(w, r.Body, longestForm)
	for _, c := range settings {
		if value := r.PostFormValue(c.Name); c.offers(value) {
			http.SetCookie(w, &http.Cookie{Name: cookiePrefix + c.Name, Value: value, Path: appearancePath, MaxAge: int(httpkit.Forever.Seconds()), SameSite: http.SameSiteLaxMode})
		}
	}
	return re.SeeOther(r, r.PostFormValue("next"))
}
