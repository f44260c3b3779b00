// Package library_test drives the built binary through the lending library.
package library_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
	reply  = servertest.Reply
)

const (
	done    = "Done/Success"
	patrons = "g:patrons"
	items   = "/api/v1.0/repo_items"
	mp3     = "\xff\xfb\x90\x00 and the sound of a voice"
	pdf     = "%PDF-1.4\n%%EOF\n"
)

// noBrowser keeps a title's files the same while a test looks at them.
var noBrowser = []string{"--chromium", "/no/such/browser"}

func start(t *testing.T, flags ...string) *servertest.Server {
	t.Parallel()
	return servertest.Start(t, append(flags, noBrowser...)...)
}

func book(title, text string) epubtest.Ordinary {
	return epubtest.Ordinary{Identifier: title, Title: title, Spine: []epubtest.Item{{Title: "One", Body: "<p>" + text + "</p>"}}}
}

// publish returns the book's uuid.
func publish(c client, b epubtest.Ordinary, fields ...string) string {
	return c.Submit(b.Bytes(), fields...).Is(200).Field("state", done).Str("books.0")[:36]
}

// lend returns the address of the title.
func lend(c client, name, content string, fields ...string) string {
	return c.Send(name, content, fields...).Is(200).Field("state", done).Str("paths.0")
}

func logIn(s *servertest.Server, user string) reply {
	return s.Basic(user, servertest.PasswordOf(user)).Get("/api/login-token")
}

func filesOf(item reply) []gjson.Result {
	return item.At("data.attributes.file_resources.@values").Array()
}

// fileIn is the first file of a format, which is the uploaded one if there is one.
func fileIn(t *testing.T, item reply, format string) gjson.Result {
	t.Helper()
	file := item.At(fmt.Sprintf(`data.attributes.file_resources.@values.#(format==%q)`, format))
	require.True(t, file.Exists(), "no %s in %s", format, item.Body)
	return file
}

func linkTo(t *testing.T, item reply, format string) string {
	t.Helper()
	return fileIn(t, item, format).Get("s3_path_signed").String()
}

func withdraw(s *servertest.Server, id string, purge bool) {
	s.Admin.Put("/withdrawals/"+id, object{"reason": "A test.", "purge": purge}).Is(200)
}

func daisy202(text string) epubtest.Files {
	return epubtest.Files{
		"Tides/NCC.HTML": "<html><head><title>x</title><meta name=\"ncc:charset\" content=\"windows-1252\">" +
			"<meta name=\"dc:title\" content=\"Mar\xe9es\"><meta name=\"DC:Creator\" content=\"Ann Author\"><meta name=\"dc:language\" content=\"fr-CA\">" +
			`<meta name="dc:identifier" content="tides-1"><meta name="dc:source" content="978-0-306-40615-7"><meta name="dc:date" content="2015">
			<meta name="ncc:narrator" content="Ann"><meta name="ncc:narrator" content="Bob"><meta name="ncc:multimediaType" content="audioFullText">
			</head><body><h1><a href="a.smil#1">One</a></h1></body></html>`,
		"Tides/a.smil": "<smil/>", "Tides/a.mp3": mp3, "Tides/text.html": "<html><body><p>" + text + "</p></body></html>",
	}
}
