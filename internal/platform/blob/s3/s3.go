// Package s3 keeps blobs in an S3 bucket, named by their hash.
package s3

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/spool"
)

const (
	purgeSuffix = ".purged"
	// MaxLinkLife is the longest for which S3 honours a presigned link.
	MaxLinkLife = 7 * 24 * time.Hour
)

// Config is all that the store may use. It looks nothing up elsewhere.
type Config struct {
	// URL reads s3://bucket/prefix?endpoint=https://host&region=name.
	URL                  string
	AccessKey, SecretKey string
	Spool                string // a folder for temporary files
	// IdleTimeout is how long a connection may move no bytes; 10 seconds if zero.
	IdleTimeout time.Duration
}

// Store is a blob.Store in a bucket, which any number of processes may share.
type Store struct {
	client                *minio.Client
	bucket, prefix, spool string
}

var _ blob.Store = (*Store)(nil)

// New checks that the bucket can be reached.
func New(ctx context.Context, cfg Config) (*Store, error) {
	address, err := url.Parse(cfg.URL)
	if err != nil || address.Scheme != "s3" || address.Host == "" || address.User != nil {
		return nil, errors.New("the address of a bucket reads s3://bucket/prefix?endpoint=https://host")
	}
	s := &Store{bucket: address.Host, prefix: strings.Trim(address.Path, "/"), spool: cfg.Spool}
	if s.client, err = connect(address.Query(), cfg); err != nil {
		return nil, err
	}
	exists, err := s.client.BucketExists(ctx, s.bucket)
	if err == nil && !exists {
		err = errors.New("it does not exist")
	}
	if err != nil {
		return nil, fmt.Errorf("open the bucket %s at %s: %w", s.bucket, s.client.EndpointURL(), err)
	}
	return s, nil
}

func connect(settings url.Values, cfg Config) (*minio.Client, error) {
	endpoint, err := url.Parse(settings.Get("endpoint"))
	if err != nil || endpoint.Host == "" || endpoint.Scheme != "http" && endpoint.Scheme != "https" || strings.Trim(endpoint.Path, "/") != "" {
		return nil, errors.New("the address of a bucket needs its endpoint, as in s3://bucket?endpoint=https://host")
	}
	if cfg.AccessKey == "" || cfg.SecretKey == "" {
		return nil, errors.New("a bucket needs an access key and a secret key")
	}
	transport, err := idleTimeoutTransport(endpoint.Scheme == "https", cmp.Or(cfg.IdleTimeout, 10*time.Second))
	if err != nil {
		return nil, err
	}
	return minio.New(endpoint.Host, &minio.Options{
		Transport: transport, MaxRetries: maxAttempts,
		Creds: credentials.NewStaticV4(cfg.AccessKey, cfg.SecretKey, ""), Secure: endpoint.Scheme == "https",
		Region: settings.Get("region"), // if it is empty, the client asks the bucket
	})
}

func (s *Store) key(hash blob.Hash) string { return path.Join(s.prefix, string(hash)) }

// Put implements blob.Store. The bytes wait on disk until their name is known.
func (s *Store) Put(ctx context.Context, r io.Reader) (blob.Info, error) {
	temp, err := spool.File(s.spool)
	if err != nil {
		return blob.Info{}, fmt.Errorf("store a blob: %w", err)
	}
	defer temp.Close()
	info, err := blob.Copy(temp, r)
	if err == nil {
		err = outage(ctx, s.upload(ctx, info, io.NewSectionReader(temp, 0, info.Size)))
	}
	if err != nil {
		return blob.Info{}, fmt.Errorf("store a blob: %w", err)
	}
	return info, nil
}

// upload leaves an earlier purge marker, which counts only while the blob is missing.
func (s *Store) upload(ctx context.Context, info blob.Info, content io.Reader) error {
	stored, err := s.client.StatObject(ctx, s.bucket, s.key(info.Hash), minio.StatObjectOptions{})
	if err == nil && stored.Size == info.Size || err != nil && !isMissing(err) {
		return err
	}
	return s.write(ctx, s.key(info.Hash), content, info.Size)
}

func (s *Store) write(ctx context.Context, key string, content io.Reader, size int64) error {
	_, err := s.client.PutObject(ctx, s.bucket, key, content, size, minio.PutObjectOptions{DisableContentSha256: true, SendContentMd5: true})
	return err
}

func isMissing(err error) bool { return minio.ToErrorResponse(err).Code == minio.NoSuchKey }

// Open implements blob.Store. It fetches no byte until one is read.
func (s *Store) Open(ctx context.Context, hash blob.Hash) (io.ReadSeekCloser, error) {
	if !hash.WellFormed() {
		return nil, fmt.Errorf("%w: %q is no SHA-256", blob.ErrNotFound, hash)
	}
	stored, err := s.client.StatObject(ctx, s.bucket, s.key(hash), minio.StatObjectOptions{})
	if err == nil {
		return &object{ctx: ctx, store: s, key: s.key(hash), size: stored.Size}, nil
	}
	if isMissing(err) {
		if _, err = s.client.StatObject(ctx, s.bucket, s.key(hash)+purgeSuffix, minio.StatObjectOptions{}); err == nil {
			return nil, fmt.Errorf("open %s: %w", hash, blob.ErrPurged)
		} else if isMissing(err) {
			return nil, fmt.Errorf("open %s: %w", hash, blob.ErrNotFound)
		}
	}
	return nil, fmt.Errorf("open %s: %w", hash, outage(ctx, err))
}

// Purge implements blob.Store. The purge marker is stored before the bytes go.
func (s *Store) Purge(ctx context.Context, hash blob.Hash) error {
	if !hash.WellFormed() {
		return fmt.Errorf("purge a blob: %q is no SHA-256", hash)
	}
	err := s.write(ctx, s.key(hash)+purgeSuffix, bytes.NewReader(nil), 0)
	if err == nil {
		err = s.remove(ctx, s.key(hash))
	}
	if err != nil {
		return fmt.Errorf("purge a blob: %w", outage(ctx, err))
	}
	return nil
}

// remove deletes an object with all its versions. In a versioned bucket, a plain delete only hides them.
func (s *Store) remove(ctx context.Context, key string) error {
	versions, err := s.versions(ctx, key)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(versions, isVersionID) {
		versions = []string{""} // which needs no right to delete versions
	}
	for _, version := range versions {
		if err := s.client.RemoveObject(ctx, s.bucket, key, minio.RemoveObjectOptions{VersionID: version}); err != nil {
			return err
		}
	}
	return nil
}

func isVersionID(id string) bool { return id != "" && id != "null" }

// versions lists none where they cannot be listed, unless the object shows that it has some.
func (s *Store) versions(ctx context.Context, key string) (ids []string, _ error) {
	for object := range s.client.ListObjectsIter(ctx, s.bucket, minio.ListObjectsOptions{Prefix: key, WithVersions: true}) {
		switch status := minio.ToErrorResponse(object.Err).StatusCode; {
		case status == http.StatusForbidden, status == http.StatusNotImplemented:
			stored, err := s.client.StatObject(ctx, s.bucket, key, minio.StatObjectOptions{})
			if isVersionID(stored.VersionID) {
				return nil, fmt.Errorf("the bucket keeps versions, and the key needs the rights to list and delete them: %w", object.Err)
			} else if isMissing(err) {
				err = nil
			}
			return nil, err
		case object.Err != nil:
			return nil, object.Err
		case object.Key == key:
			ids = append(ids, object.VersionID)
		}
	}
	return ids, ctx.Err()
}

// Presign makes a link at which the bucket itself serves a blob for a while.
func (s *Store) Presign(ctx context.Context, hash blob.Hash, life time.Duration, mediaType, disposition string) (string, error) {
	link, err := s.client.PresignedGetObject(ctx, s.bucket, s.key(hash), life, url.Values{
		"response-content-type": {mediaType}, "response-content-disposition": {disposition}, "response-cache-control": {"private, no-store"},
	})
	if err != nil {
		return "", fmt.Errorf("presign a link: %w", err)
	}
	return link.String(), nil
}

var _ blob.Inventory = (*Store)(nil)

// List implements blob.Inventory. It leaves out the stores below its own prefix.
func (s *Store) List(ctx context.Context, visit func(blob.Listed)) error {
	prefix := strings.TrimPrefix(s.prefix+"/", "/")
	for object := range s.client.ListObjectsIter(ctx, s.bucket, minio.ListObjectsOptions{Prefix: prefix}) {
		if object.Err != nil {
			return fmt.Errorf("list the blobs: %w", object.Err)
		}
		if hash := blob.Hash(strings.TrimPrefix(object.Key, prefix)); hash.WellFormed() {
			visit(blob.Listed{Info: blob.Info{Hash: hash, Size: object.Size}, Stored: object.LastModified})
		}
	}
	return ctx.Err()
}

// Discard implements blob.Inventory.
func (s *Store) Discard(ctx context.Context, hash blob.Hash) error {
	if !hash.WellFormed() {
		return fmt.Errorf("discard a blob: %q is no SHA-256", hash)
	}
	if err := s.remove(ctx, s.key(hash)); err != nil {
		return fmt.Errorf("discard a blob: %w", err)
	}
	return nil
}
