package public

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/plaintext"
	"pressmark/web/internal/layout"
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
	files, err := os.ReadDir(folder)
	if folder != "" && err != nil {
		return nil, err
	}
	markdown := goldmark.New(goldmark.WithExtensions(extension.Table, extension.Linkify), goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	texts := Texts{}
	for name := range textTitles {
		source, err := readText(folder, files, name+".md")
		var page bytes.Buffer
		if err == nil {
			err = markdown.Convert([]byte(plaintext.UnixLines(source)), &page)
		}
		if err != nil {
			return nil, fmt.Errorf("the page /%s: %w", name, err)
		}
		texts[name] = template.HTML(page.String())
	}
	return texts, nil
}

// readText finds the name among the files in any letter case.
func readText(folder string, files []fs.DirEntry, name string) (string, error) {
	source, err := builtInTexts.ReadFile("texts/" + name)
	if i := slices.IndexFunc(files, func(file fs.DirEntry) bool { return strings.EqualFold(file.Name(), name) }); i >= 0 {
		source, err = os.ReadFile(filepath.Join(folder, files[i].Name()))
	}
	if err != nil {
		return "", err
	}
	return plaintext.Decode(source, "")
}

var firstHeading = regexp.MustCompile(`(?s)<h1[^>]*>(.*?)</h1>`)

func (s *Site) text(name string) builder {
	body, title := s.Texts[name], textTitles[name]
	if heading := firstHeading.FindStringSubmatch(string(body)); heading != nil {
		title = markup.Text(heading[1])
	} else {
		body = "<h1>" + escaped(title) + "</h1>" + body
	}
	return func(*http.Request) (layout.View, error) { return view("text", title, body), nil }
}
