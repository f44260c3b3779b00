// Package epubtest builds small EPUBs for tests.
package epubtest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"maps"
	"mime"
	"path"
	"slices"
	"strings"
)

// Files maps the names in a zip file to their content.
type Files map[string]string

// Zip packs the files, "mimetype" first.
func (f Files) Zip() []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	add := func(name string, method uint16) {
		entry, err := w.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		must(err)
		_, err = entry.Write([]byte(f[name]))
		must(err)
	}
	if _, ok := f["mimetype"]; ok {
		add("mimetype", zip.Store)
	}
	for _, name := range f.names() {
		if name != "mimetype" {
			add(name, zip.Deflate)
		}
	}
	must(w.Close())
	return out.Bytes()
}

// Replace edits one file. It panics if the file does not hold old.
func (f Files) Replace(name, old, replacement string) Files {
	if !strings.Contains(f[name], old) {
		panic(fmt.Sprintf("epubtest: %s does not hold %q", name, old))
	}
	f[name] = strings.ReplaceAll(f[name], old, replacement)
	return f
}

func (f Files) names() []string { return slices.Sorted(maps.Keys(f)) }

// PNG is a small image that differs for each shade.
func PNG(shade uint8) string {
	picture := image.NewGray(image.Rect(0, 0, 8, 8))
	picture.SetGray(0, 0, color.Gray{Y: shade})
	var out strings.Builder
	must(png.Encode(&out, picture))
	return out.String()
}

func container(packages ...string) Files {
	var rootfiles string
	for _, name := range packages {
		rootfiles += tag(`<rootfile full-path="%s" media-type="application/oebps-package+xml"/>`, name)
	}
	return Files{
		"mimetype": "application/epub+zip",
		"META-INF/container.xml": `<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">` +
			"<rootfiles>" + rootfiles + "</rootfiles></container>",
	}
}

func packageDocument(version, metadata, manifest, spine string) string {
	return `<?xml version="1.0" encoding="UTF-8"?>
<package xmlns="http://www.idpf.org/2007/opf" version="` + version + `" unique-identifier="id">
<metadata xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:opf="http://www.idpf.org/2007/opf">
` + metadata + "</metadata>\n<manifest>\n" + manifest + "</manifest>\n" + spine + "</package>\n"
}

func document(attributes, head, body string) string {
	return `<?xml version="1.0" encoding="UTF-8"?>
<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops"` + attributes + ">\n<head>" +
		head + "</head>\n<body>" + body + "</body>\n</html>\n"
}

func mediaType(name string) string {
	if kind, _, _ := strings.Cut(mime.TypeByExtension(path.Ext(name)), ";"); kind != "" {
		return kind
	}
	return "application/octet-stream"
}

// tag formats markup with escaped values. It is empty if the first value is.
func tag(format string, values ...string) string {
	if values[0] == "" {
		return ""
	}
	escaped := make([]any, len(values))
	for i, value := range values {
		escaped[i] = html.EscapeString(value)
	}
	return fmt.Sprintf(format, escaped...)
}

func each(format string, values []string) (markup string) {
	for _, value := range values {
		markup += tag(format, value)
	}
	return markup
}

// must guards writes to memory, which cannot fail.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
