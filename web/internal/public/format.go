package public

import (
	"cmp"
	"html/template"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"pressmark/internal/format/tei"
	"pressmark/web/internal/booktext"
	"pressmark/web/internal/layout"
)

var functions = template.FuncMap{"summary": booktext.Summary, "tag": languageTag}

// languageTag is fit for a lang attribute; empty if the code names no language.
func languageTag(code string) string {
	tag, err := language.All.Parse(code)
	if err != nil || tag.IsRoot() {
		return ""
	}
	return tag.String()
}

func languageName(code string) string {
	tag, err := language.All.Parse(code)
	if err != nil {
		return code
	}
	return cmp.Or(display.English.Tags().Name(tag), code)
}

var wordStart = regexp.MustCompile(`([a-z])([A-Z][a-z])`)

// humanize turns a name such as "tableOfContents" into "Table of contents".
func humanize(name string) string {
	for wordStart.MatchString(name) {
		name = wordStart.ReplaceAllStringFunc(name, func(at string) string { return at[:1] + " " + strings.ToLower(at[1:]) })
	}
	letters := []rune(strings.ReplaceAll(name, "_", " "))
	first := min(1, len(letters))
	return strings.ToUpper(string(letters[:first])) + string(letters[first:])
}

// printedDate is as exact as the date that it is given.
func printedDate(date tei.Date) string {
	if t, err := time.Parse(time.DateOnly, string(date)); err == nil {
		return layout.Day(t)
	}
	if t, err := time.Parse("2006-01", string(date)); err == nil {
		return t.Format("January 2006")
	}
	return string(date)
}

// joinNonEmpty joins the parts that are not empty.
func joinNonEmpty(separator string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, separator)
}

func escaped(text string) template.HTML { return template.HTML(template.HTMLEscapeString(text)) }
