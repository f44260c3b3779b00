package app

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/commands/catalog"
	"pressmark/domain/record"
	"pressmark/internal/format/plaintext"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
)

// A batch is sent once it reaches either size.
const (
	importRecords = 500
	importBytes   = 2 << 20
)

// importRequests are under way at once, so that the server stores one batch while it indexes another.
const importRequests = 3

type importer struct {
	server   *client
	progress *progress
	summary  importSummary
	// sources has the file that each record is taken from.
	sources  map[record.ID]string
	batch    []catalog.ImportRecord
	size     int
	underWay []chan sent
}

func newImporter(server *client, line *progress) *importer {
	tally := importSummary{Skipped: []fileProblem{}, Failed: []fileProblem{}}
	return &importer{server: server, progress: line, summary: tally, sources: map[record.ID]string{}}
}

func (im *importer) run(ctx context.Context, paths []string) error {
	var files, libraries []string
	for _, file := range im.list(paths) {
		if isLibraryFile(file) {
			libraries = append(libraries, file)
		} else {
			files = append(files, file)
		}
	}
	for _, file := range slices.Backward(files) {
		im.sources[stemOf(file)] = file // a file named for a record outranks others that hold it
	}
	for i, file := range files {
		im.progress.show("Importing file %d of %d: %d records sent, %d failed", i+1, len(files),
			im.summary.Created+im.summary.Updated+im.summary.Unchanged, len(im.summary.Failed))
		load := im.loadRecords
		if strings.EqualFold(filepath.Ext(file), ".json") {
			load = im.loadCounters
		}
		if err := load(ctx, file); err != nil {
			return cmp.Or(err, im.await(0))
		}
	}
	if err := cmp.Or(im.flush(ctx), im.await(0)); err != nil || len(libraries) == 0 {
		return err
	}
	return im.sendFiles(ctx, libraries)
}

var (
	turtleExtensions  = []string{".ttl", ".trig", ".nt"}
	libraryExtensions = []string{".mrc", ".marc", ".dat", ".iso", ".xml", ".marcxml", ".mods", ".csv", ".tsv", ".xlsx"}
	turtleStart       = regexp.MustCompile(`(?im)^\s*(@?(prefix|base)\s+[\w.-]*:?\s*<|(<(https?://|urn:)[^>\s]*>\s+|_:\w+\s+)[<a{]|\{|graph\s+<)`)
)

// isLibraryFile tells what the server reads from what is read here. A file that cannot be opened is reported as Turtle.
func isLibraryFile(file string) bool {
	extension := strings.ToLower(filepath.Ext(file))
	info, err := os.Stat(file)
	if err != nil || !info.Mode().IsRegular() || extension == ".json" || slices.Contains(turtleExtensions, extension) {
		return false
	}
	content, err := os.Open(file)
	if err != nil {
		return false
	}
	defer content.Close()
	text, _ := plaintext.UnicodeReader(content)
	start, _ := io.ReadAll(io.LimitReader(text, 64<<10)) // a failure comes again when the file is sent
	return slices.Contains(libraryExtensions, extension) && extension != ".dat" || !turtleStart.Match(start)
}

// sendFiles sends all in one request, so that they are one import to undo.
func (im *importer) sendFiles(ctx context.Context, paths []string) error {
	files, err := filesAt(paths, nil)
	if err != nil {
		return err
	}
	for i := range files { // with its folder, since the exports of two libraries may have one name
		files[i].name = strings.TrimLeft(filepath.ToSlash(filepath.Join(filepath.Base(filepath.Dir(paths[i])), files[i].name)), "./")
	}
	var done catalog.Imported
	out := outgoing{method: http.MethodPost, path: "/catalog/imports", key: uuid.NewString()}
	if err := im.server.sendForm(ctx, out, filepath.Base(paths[0]), files, im.progress, &done, func(*multipart.Writer) error { return nil }); err != nil {
		return err
	}
	total := &im.summary
	total.Created, total.Updated, total.Unchanged = total.Created+done.Created, total.Updated+done.Updated, total.Unchanged+done.Unchanged
	total.Import, total.Headings, total.Unlisted = done.ID, done.Headings, done.Failed.Total-len(done.Failed.Items)+done.Warnings.Total-len(done.Warnings.Items)
	for _, remark := range done.Failed.Items {
		total.Failed = append(total.Failed, fileProblem{remark.File, remark.Text})
	}
	for _, remark := range done.Warnings.Items {
		total.Warnings = append(total.Warnings, fileProblem{remark.File, remark.Text})
	}
	return nil
}

func stemOf(file string) record.ID {
	return record.ID(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
}

func (im *importer) fail(file string, problem any) {
	im.summary.Failed = append(im.summary.Failed, fileProblem{file, fmt.Sprint(problem)})
}

func (im *importer) list(paths []string) (files []string) {
	for _, root := range paths {
		if info, err := os.Stat(root); err != nil || !info.IsDir() {
			files = append(files, filepath.Clean(root))
			continue
		}
		found := im.walk(root)
		if files = append(files, found...); len(found) == 0 {
			im.fail(root, "the folder has no .ttl, .trig or .nt file, and none of MARC, MODS or a spreadsheet")
		}
	}
	return files
}

func (im *importer) walk(root string) (files []string) {
	_ = walkVisible(root, func(path string, err error) error {
		switch name, file := strings.ToLower(filepath.Base(path)), filepath.Join(root, path); {
		case err != nil:
			im.fail(file, err)
		case name == "id-counters.json" || slices.Contains(slices.Concat(turtleExtensions, libraryExtensions), filepath.Ext(name)):
			files = append(files, file)
		}
		return nil
	})
	// Beside Turtle, other files are more likely its notes and outlines than further records.
	isTurtle := func(file string) bool { return slices.Contains(turtleExtensions, strings.ToLower(filepath.Ext(file))) }
	if !slices.ContainsFunc(files, isTurtle) {
		return files
	}
	return slices.DeleteFunc(files, func(file string) bool {
		other := slices.Contains(libraryExtensions, strings.ToLower(filepath.Ext(file)))
		if other {
			im.summary.Warnings = append(im.summary.Warnings, fileProblem{file, "it was left out, as its folder holds Turtle; name the file itself to import it"})
		}
		return other
	})
}

func (im *importer) loadRecords(ctx context.Context, file string) error {
	records, err := readRecords(file)
	if err != nil {
		im.fail(file, err)
	}
	for _, id := range slices.Sorted(maps.Keys(records)) {
		if source, taken := im.sources[id]; taken && source != file {
			im.summary.Skipped = append(im.summary.Skipped, fileProblem{file, fmt.Sprintf("%s is taken from %s", id, source)})
			continue
		}
		text := record.Turtle(records[id])
		im.sources[id], im.size = file, im.size+len(text)
		if im.batch = append(im.batch, catalog.ImportRecord{ID: id, Turtle: string(text)}); len(im.batch) < importRecords && im.size < importBytes {
			continue
		}
		if err := im.flush(ctx); err != nil {
			return err
		}
	}
	return nil
}

func readRecords(file string) (map[record.ID]*rdf.Graph, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return parseRecords(data, stemOf(file))
}

func parseRecords(data []byte, hint record.ID) (map[record.ID]*rdf.Graph, error) {
	dataset, _, err := turtle.ReadTriG(data, turtle.Options{})
	if err != nil {
		return nil, err
	}
	if !dataset.Default.Describes(hint.Term()) {
		start, _, _ := strings.Cut(string(hint), "-")
		hint = record.ID(start)
	}
	return record.Split(dataset, hint)
}

func (im *importer) flush(ctx context.Context) error {
	batch := im.batch
	if im.batch, im.size = nil, 0; len(batch) == 0 {
		return nil
	}
	done, server, others := make(chan sent, 1), im.server, 0
	if server.reached { // so a wrong key or address is found by one request
		server, others = new(*server), importRequests-1
	}
	go func() {
		results, err := sendRecords(ctx, server, batch)
		done <- sent{results, err}
	}()
	im.underWay = append(im.underWay, done)
	return im.await(others)
}

// sent is the outcome of a batch.
type sent struct {
	results []catalog.ImportResult
	err     error
}

// await counts the oldest batches until at most so many are under way, or after a failure none.
func (im *importer) await(most int) (err error) {
	for ; len(im.underWay) > most || err != nil && len(im.underWay) > 0; im.underWay = im.underWay[1:] {
		done := <-im.underWay[0]
		for _, result := range done.results {
			im.count(result)
		}
		err = cmp.Or(err, done.err)
	}
	return err
}

// sendRecords halves a batch that is too large for the server.
func sendRecords(ctx context.Context, server *client, batch []catalog.ImportRecord) (results []catalog.ImportResult, err error) {
	err = server.call(ctx, http.MethodPost, "/catalog/import", catalog.Import{Records: batch}, &results)
	refusal, refused := errors.AsType[statusError](err)
	switch {
	case !refused || refusal.status != http.StatusRequestEntityTooLarge:
		return results, err
	case len(batch) == 1:
		return []catalog.ImportResult{{ID: batch[0].ID, Error: refusal.message}}, nil
	}
	if results, err = sendRecords(ctx, server, batch[:len(batch)/2]); err != nil {
		return results, err
	}
	rest, err := sendRecords(ctx, server, batch[len(batch)/2:])
	return append(results, rest...), err
}

func (im *importer) count(result catalog.ImportResult) {
	switch result.Outcome {
	case catalog.Created:
		im.summary.Created++
	case catalog.Updated:
		im.summary.Updated++
	case catalog.Unchanged:
		im.summary.Unchanged++
	default:
		im.fail(im.sources[result.ID], string(result.ID)+": "+result.Error)
	}
}

func (im *importer) loadCounters(ctx context.Context, file string) error {
	counters, err := readCounters(file)
	if err != nil {
		im.fail(file, err)
		return nil
	}
	err = im.server.call(ctx, http.MethodPost, "/catalog/import", catalog.Import{Counters: counters}, new([]catalog.ImportResult))
	if refusal, ok := errors.AsType[statusError](err); ok && refusal.status == http.StatusBadRequest {
		im.fail(file, refusal.message)
		return nil
	}
	if err == nil {
		im.summary.Counters += len(counters)
	}
	return err
}

func readCounters(file string) (counters map[record.Prefix]int64, err error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	text, err := plaintext.Decode(data, "")
	if err == nil {
		err = json.Unmarshal([]byte(text), &counters)
	}
	if err != nil {
		return nil, fmt.Errorf(`counters are a JSON object such as {"P1AB": 12}: %w`, err)
	}
	return counters, nil
}
