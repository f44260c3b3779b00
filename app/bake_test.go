package app

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
)

const bakeSource = `<html xmlns="http://www.w3.org/1999/xhtml"><body><p id="a">text</p></body></html>`

// bakeLog may be read while a command writes to it.
type bakeLog struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *bakeLog) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *bakeLog) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

type bakeRun struct{ stdout, stderr bakeLog }

func (r *bakeRun) execute(ctx context.Context, args ...string) error {
	root := newRootCommand()
	root.SetArgs(append([]string{"bake"}, args...))
	root.SetOut(&r.stdout)
	root.SetErr(&r.stderr)
	return root.ExecuteContext(ctx)
}

// bakeFolder moves the test into a new folder with these files.
func bakeFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func bakedText(name string) string {
	data, _ := os.ReadFile(name)
	return string(data)
}

func TestBakeKnowsItsInputByContent(t *testing.T) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := w.Write([]byte(bakeSource))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	book := epubtest.Ordinary{Spine: []epubtest.Item{{Title: "One", Body: "<p>text</p>"}}}.Bytes()
	bakeFolder(t, map[string]string{
		"r.css": `div > p, body > p { content: content() "+" uuid(); colour: red }`,
		"plain": bakeSource, "zipped": zipped.String(), "book": string(book),
	})
	for _, in := range []string{"plain", "zipped", "book"} {
		var run bakeRun
		require.NoError(t, run.execute(t.Context(), "--repeatable-ids", "--json", "r.css", in, in+".out"))
		require.Contains(t, bakedText(in+".out"), "text+autobaked-")
		require.Equal(t, "warning: r.css, line 1, column 52: the property colour is unknown\n", run.stderr.String())
		var result bakeResult
		require.NoError(t, json.Unmarshal([]byte(run.stdout.String()), &result))
		require.Equal(t, in+".out", result.Output)
		require.Len(t, result.Warnings, 1)
	}
}

func TestBakeWithABuiltInRecipe(t *testing.T) {
	book, err := sample.Textbook()
	require.NoError(t, err)
	bakeFolder(t, map[string]string{"book.epub": string(book), "no-toc.css": "nav { content: none }"})
	var run bakeRun
	require.NoError(t, run.execute(t.Context(), "textbook", "book.epub", "-"))
	require.Contains(t, run.stdout.String(), "Figure 3.2")
	require.Empty(t, run.stderr.String())

	require.NoError(t, run.execute(t.Context(), "no-toc.css", "book.epub", "out"))
	require.Contains(t, run.stderr.String(), "a server would fail this bake: the table of contents has 0 entries")
}

func TestAFailedBakeLeavesEverythingAsItWas(t *testing.T) {
	files := map[string]string{
		"in": bakeSource, "out": "earlier", "cut": "<html>\n<p>", "ok.css": "p::after { content: 'x' }",
		"open.css": "p {", "self.css": "p { move-to: m; content: pending(m) }",
	}
	bakeFolder(t, files)
	for args, want := range map[string]string{
		"open.css in out":                  "open.css, line 1, column 3",
		"self.css in out":                  `self.css, line 1, column 17: cannot move <p id="a">`,
		"ok.css cut out":                   "cut: line 2, column 4",
		"ok.css missing out":               "missing: no such file",
		"novel in out":                     "novel is no file and none of the built-in ones (textbook)",
		"ok.css in in":                     "would destroy the source in",
		"ok.css in nowhere/out":            "write nowhere/out: no such file",
		"--max-bake-nodes 3 ok.css in out": "limit of 3 nodes",
		"--max-xml-bytes 10 ok.css in out": "limit of 10 bytes",
	} {
		require.ErrorContains(t, new(bakeRun).execute(t.Context(), strings.Fields(args)...), want)
		left, err := filepath.Glob("*")
		require.NoError(t, err)
		require.Len(t, left, len(files))
		require.Equal(t, "earlier", bakedText("out"))
	}
}

func TestBakeWritesThroughALink(t *testing.T) {
	bakeFolder(t, map[string]string{"in": bakeSource, "r.css": "", "target": ""})
	require.NoError(t, os.Symlink("target", "link"))
	require.NoError(t, new(bakeRun).execute(t.Context(), "r.css", "in", "link"))
	require.Contains(t, bakedText("target"), "text")
}

func TestWatchBakesOnEachSaveAndOutlivesErrors(t *testing.T) {
	bakeFolder(t, map[string]string{"in": bakeSource, "r.css": "p { class: first }"})
	ctx, stop := context.WithCancel(t.Context())
	var run bakeRun
	done := make(chan error, 1)
	go func() { done <- run.execute(ctx, "--watch", "r.css", "in", "out") }()
	await := func(want string) {
		require.Eventually(t, func() bool { return strings.Contains(bakedText("out")+run.stderr.String(), want) },
			30*time.Second, 10*time.Millisecond, want)
	}
	await("first")
	for _, save := range []struct{ file, text, want string }{
		{"r.css", "p {", "error: r.css, line 1"},
		{"r.css", "p { class: second }", "second"},
		{"in", "<p>changed</p>", `"second">changed`},
	} {
		require.NoError(t, os.WriteFile(save.file, []byte(save.text), 0o600))
		await(save.want)
	}
	stop()
	require.NoError(t, <-done)
}
