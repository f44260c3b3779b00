package app

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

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

type importer struct {
	server   *client
	progress *progress
	summary  importSummary
	// sources has the file that each record is taken from.
	sources map[record.ID]string
	batch   []catalog.ImportRecord
	size    int
}

func newImporter(server *client, line *progress) *importer {
	tally := importSummary{Skipped: []fileProblem{}, Failed: []fileProblem{}}
	return &importer{server: server, progress: line, summary: tally, sources: map[record.ID]string{}}
}

func (im *importer) run(ctx context.Context, paths []string) error {
	files := im.list(paths)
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
			return err
		}
	}
	return im.flush(ctx)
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
			im.fail(root, "the folder has no .ttl, .trig or .nt file")
		}
	}
	return files
}

func (im *importer) walk(root string) (files []string) {
	_ = walkVisible(root, func(path string, err error) error {
		switch name, file := strings.ToLower(filepath.Base(path)), filepath.Join(root, path); {
		case err != nil:
			im.fail(file, err)
		case name == "id-counters.json" || slices.Contains([]string{".ttl", ".trig", ".nt"}, filepath.Ext(name)):
			files = append(files, file)
		}
		return nil
	})
	return files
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
	return im.send(ctx, batch)
}

// send halves a batch that is too large for the server.
func (im *importer) send(ctx context.Context, batch []catalog.ImportRecord) error {
	var results []catalog.ImportResult
	err := im.server.call(ctx, http.MethodPost, "/catalog/import", catalog.Import{Records: batch}, &results)
	if refusal, ok := errors.AsType[statusError](err); ok && refusal.status == http.StatusRequestEntityTooLarge {
		if len(batch) == 1 {
			im.count(catalog.ImportResult{ID: batch[0].ID, Error: refusal.message})
			return nil
		}
		if err := im.send(ctx, batch[:len(batch)/2]); err != nil {
			return err
		}
		return im.send(ctx, batch[len(batch)/2:])
	}
	for _, result := range results {
		im.count(result)
	}
	return err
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
