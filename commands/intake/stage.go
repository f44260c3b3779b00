package intake

import (
	"context"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"

	"golang.org/x/sync/errgroup"

	"pressmark/domain/content"
	"pressmark/internal/blob"
	"pressmark/internal/xmltree"
)

// parallelPuts overlaps the flushes of a store that makes each blob durable.
const parallelPuts = 8

type opener func() (io.ReadCloser, error)

// stage holds all that an upload will store. What is not in the upload as it
// stands waits in one temporary file.
type stage struct {
	blobs  map[blob.Hash]opener
	bySHA1 map[string]blob.Hash
	spool  *os.File
	size   int64
}

func (s *stage) add(hash blob.Hash, open opener) {
	if s.blobs == nil {
		s.blobs, s.bySHA1 = map[blob.Hash]opener{}, map[string]blob.Hash{}
	}
	s.blobs[hash] = open
}

func (s *stage) keep(data []byte) (_ opener, err error) {
	if s.spool == nil {
		if s.spool, err = os.CreateTemp("", "pressmark-intake-*"); err != nil {
			return nil, err
		}
	}
	offset, size := s.size, int64(len(data))
	s.size += size
	_, err = s.spool.Write(data)
	return func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(s.spool, offset, size)), nil }, err
}

func (s *stage) store(ctx context.Context, blobs blob.Store) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelPuts)
	for hash, open := range s.blobs {
		group.Go(func() error {
			if err := put(ctx, blobs, open); err != nil {
				return fmt.Errorf("store blob %s: %w", hash, err)
			}
			return nil
		})
	}
	return group.Wait()
}

func put(ctx context.Context, blobs blob.Store, open opener) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	data, err := open()
	if err != nil {
		return err
	}
	defer data.Close()
	_, err = blobs.Put(ctx, data)
	return err
}

func (s *stage) close() {
	if s.spool != nil {
		_, _ = s.spool.Close(), os.Remove(s.spool.Name()) // the upload's outcome stands either way
	}
}

func (r *reading) stageBody(page *xmltree.Node) blob.Hash {
	document := xmltree.Document(page)
	open, err := r.stage.keep(document)
	r.fail(err)
	hash := blob.Sum(document)
	r.stage.add(hash, open)
	return hash
}

// stageFile describes a file, and refuses one whose SHA-1 names other bytes.
func (r *reading) stageFile(name, mediaType string, open opener) content.Resource {
	if r.stopped() {
		return content.Resource{}
	}
	file, err := measure(open)
	if r.fail(err); err != nil {
		return file
	}
	file.Filename, file.MediaType = fileName(name), mediaType
	stored, _, found, err := r.known.Resource(r.ctx, file.SHA1)
	r.fail(err)
	if staged, twice := r.stage.bySHA1[file.SHA1]; found && stored.Blob != file.Blob || twice && staged != file.Blob {
		r.invalid("%s has the SHA-1 of another file with other content, %s", name, file.SHA1)
	}
	r.stage.add(file.Blob, open)
	r.stage.bySHA1[file.SHA1] = file.Blob
	return file
}

func measure(open opener) (content.Resource, error) {
	data, err := open()
	if err != nil {
		return content.Resource{}, err
	}
	defer data.Close()
	id, legacy, address := sha1.New(), md5.New(), sha256.New()
	size, err := io.Copy(io.MultiWriter(id, legacy, address), data)
	return content.Resource{
		SHA1: hex.EncodeToString(id.Sum(nil)), MD5: hex.EncodeToString(legacy.Sum(nil)),
		Blob: blob.Hash(hex.EncodeToString(address.Sum(nil))), Size: size,
	}, err
}
