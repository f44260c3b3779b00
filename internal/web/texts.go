package web

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"

	"pressmark/internal/markup"
	"pressmark/internal/web/frame"
)

//go:embed texts
var builtInTexts embed.FS

// textTitles has each page by name, with the title that it gets if it has no heading.
var textTitles = map[string]string{"about": "About", "tos": "Terms of use", "license": "Licensing", "donate": "Donate"}

// Texts are the operator's pages, by name.
type Texts map[string]template.HTML

// ReadTexts takes each page from a folder of Markdown, or else the built-in one.
// The folder may be empty. Raw HTML in the Markdown is left out.
func ReadTexts(folder string) (Texts, error) {
	if _, err := os.ReadDir(folder); folder != "" && err != nil {
		return nil, err
	}
	markdown := goldmark.New(goldmark.WithExtensions(extension.Table, extension.Linkify), goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	texts := Texts{}
	for name := range textTitles {
		source, err := readText(folder, name+".md")
		var page bytes.Buffer
		if err == nil {
			err = markdown.Convert(bytes.TrimPrefix(source, []byte("\ufeff")), &page)
		}
		if err != nil {
			return nil, fmt.Errorf("the page /%s: %w", name, err)
		}
		texts[name] = template.HTML(strings.ToValidUTF8(page.String(), "\uFFFD"))
	}
	return texts, nil
}

func readText(folder, file string) ([]byte, error) {
	if folder != "" {
		if source, err := os.ReadFile(filepath.Join(folder, file)); !errors.Is(err, fs.ErrNotExist) {
			return source, err
		}
	}
	return builtInTexts.ReadFile("texts/" + file)
}

var firstHeading = regexp.MustCompile(`(?s)<h1[^>]*>(.*?)</h1>`)

func (s *Site) text(name string) builder {
	body, title := s.Texts[name], textTitles[name]
	if heading := firstHeading.FindStringSubmatch(string(body)); heading != nil {
		title = markup.Text(heading[1])
	} else {
		body = "<h1>" + escaped(title) + "</h1>" + body
	}
	return func(*http.Request) (frame.View, error) { return view("text", title, body), nil }
}
