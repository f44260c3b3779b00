package backup

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"pressmark/app/internal/blobgc"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
)

// File is a backup that has been read to its end and found intact.
type File struct {
	manifest
	zip     *zip.ReadCloser
	entries map[string]*zip.File
	blobs   []*zip.File
}

// Open checks every byte of a backup. known rejects the events that this release cannot read.
func Open(ctx context.Context, path string, known func(eventlog.Recorded) error, progress blobgc.Progress) (*File, error) {
	archive, err := zip.OpenReader(path)
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok && unreadable.Op == "open" {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%s is cut off, or is not a backup: %w", path, err)
	}
	f := &File{zip: archive, entries: map[string]*zip.File{}}
	for _, entry := range archive.File {
		if !strings.HasPrefix(entry.Name, blobsFolder) {
			f.entries[entry.Name] = entry
		} else if entry.Name != blobsFolder {
			f.blobs = append(f.blobs, entry)
		}
	}
	if err := f.check(ctx, known, progress); err != nil {
		archive.Close()
		return nil, errors.Join(ctx.Err(), fmt.Errorf("%s %w", path, err))
	}
	return f, nil
}

// Close closes the file.
func (f *File) Close() error { return f.zip.Close() }

// check returns an error whose text continues a sentence that starts with the file's name.
func (f *File) check(ctx context.Context, known func(eventlog.Recorded) error, progress blobgc.Progress) error {
	if f.entries[manifestEntry] == nil || !f.startsAtOffsetZero() {
		return fmt.Errorf("is cut off, or is not a backup: it has no %s", manifestEntry)
	}
	if err := each(f, manifestEntry, func(m manifest) error { f.manifest = m; return nil }); err != nil {
		return fmt.Errorf("is damaged: %w", err)
	}
	if f.Format != format {
		return fmt.Errorf("has the format %d, and this release reads format %d: it is a newer release's, or not a backup", f.Format, format)
	}
	if err := f.checkSums(); err != nil {
		return fmt.Errorf("is damaged: %w", err)
	}
	if err := f.checkEvents(known); err != nil {
		return fmt.Errorf("cannot be restored: %w", err)
	}
	for i, entry := range f.blobs {
		if err := ctx.Err(); err != nil {
			return errors.New("was not read to its end")
		}
		if err := checkEntry(entry, hashOf(entry)); err != nil {
			return fmt.Errorf("is damaged: %w", err)
		}
		progress("blobs checked", i+1, len(f.blobs))
	}
	return nil
}

// startsAtOffsetZero is false if the file is cut off behind a blob that is itself
// a zip file, whose directory was then taken for the backup's.
func (f *File) startsAtOffsetZero() bool {
	const longestHeader = 200
	offset, err := f.zip.File[0].DataOffset()
	return err == nil && offset <= longestHeader
}

func hashOf(entry *zip.File) blob.Hash { return blob.Hash(strings.TrimPrefix(entry.Name, blobsFolder)) }

func (f *File) checkSums() error {
	if len(f.blobs) != f.Blobs {
		return fmt.Errorf("it has %d blobs, and was written with %d", len(f.blobs), f.Blobs)
	}
	for _, name := range slices.Sorted(maps.Keys(f.Sums)) {
		if f.entries[name] == nil {
			return fmt.Errorf("%s is missing", name)
		}
		if err := checkEntry(f.entries[name], f.Sums[name]); err != nil {
			return err
		}
	}
	return nil
}

func checkEntry(entry *zip.File, sum blob.Hash) error {
	r, err := entry.Open()
	if err == nil {
		defer r.Close()
		_, err = blob.CopyChecked(io.Discard, r, sum)
	}
	if errors.Is(err, blob.ErrDamaged) {
		return fmt.Errorf("%s does not match its SHA-256", entry.Name)
	} else if err != nil {
		return fmt.Errorf("%s: %w", entry.Name, err)
	}
	return nil
}

func (f *File) checkEvents(known func(eventlog.Recorded) error) error {
	streams := eventlog.Streams{}
	return each(f, eventsEntry, func(e storedEvent) error {
		return errors.Join(streams.Follow(e.recorded()), known(e.recorded()))
	})
}

// each visits the JSON values of an entry.
func each[T any](f *File, name string, visit func(T) error) error {
	if f.entries[name] == nil {
		return fmt.Errorf("%s is missing", name)
	}
	r, err := f.entries[name].Open()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	defer r.Close()
	for lines, n := json.NewDecoder(r), 1; ; n++ {
		var value T
		if err = lines.Decode(&value); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = visit(value)
		}
		if err != nil {
			return fmt.Errorf("%s, line %d: %w", name, n, err)
		}
	}
}

// inBatches is each, for many values at a time.
func inBatches[T any](f *File, name string, visit func([]T) error) error {
	const size = 500
	var batch []T
	err := each(f, name, func(value T) (err error) {
		if batch = append(batch, value); len(batch) == size {
			err, batch = visit(batch), nil
		}
		return err
	})
	if err == nil && len(batch) > 0 {
		err = visit(batch)
	}
	return err
}
