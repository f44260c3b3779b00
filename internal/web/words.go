package web

import (
	"cmp"
	"fmt"
	"html/template"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
	"golang.org/x/text/message"

	"pressmark/internal/format/tei"
	"pressmark/internal/web/booktext"
)

var functions = template.FuncMap{
	"count": count, "number": number, "size": fileSize, "summary": booktext.Summary, "tag": languageTag, "thumbnail": thumbnail,
}

var english = message.NewPrinter(language.English)

func number(n int) string { return english.Sprint(n) }

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return number(n) + " " + noun + "s"
}

func fileSize(bytes int64) string {
	switch {
	case bytes >= 1e9:
		return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
	case bytes >= 1e6:
		return fmt.Sprintf("%.1f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%d kB", (bytes+999)/1000)
}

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

// inWords turns a name such as "tableOfContents" into "Table of contents".
func inWords(name string) string {
	for wordStart.MatchString(name) {
		name = wordStart.ReplaceAllStringFunc(name, func(at string) string { return at[:1] + " " + strings.ToLower(at[1:]) })
	}
	letters := []rune(strings.ReplaceAll(name, "_", " "))
	first := min(1, len(letters))
	return strings.ToUpper(string(letters[:first])) + string(letters[first:])
}

const dayLayout = "2 January 2006"

func day(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(dayLayout)
}

// printedDate is as exact as the date that it is given.
func printedDate(date tei.Date) string {
	for stored, shown := range map[string]string{time.DateOnly: dayLayout, "2006-01": "January 2006"} {
		if t, err := time.Parse(stored, string(date)); err == nil {
			return t.Format(shown)
		}
	}
	return string(date)
}
