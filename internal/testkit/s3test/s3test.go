// Package s3test gives each test a bucket of its own: on the server that
// PRESSMARK_TEST_S3 names, as in http://access:secret@127.0.0.1:9000, or else
// on gofakes3 in this process.
package s3test

import (
	"context"
	"crypto/rand"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/stretchr/testify/require"
)

// Bucket is empty at first, and lasts as long as its test.
type Bucket struct {
	Name                 string
	Host                 string // and port, for plain HTTP
	AccessKey, SecretKey string
	// Real is false for gofakes3, which checks no signature.
	Real bool
}

// New makes a bucket.
func New(t testing.TB) Bucket {
	t.Helper()
	b := Bucket{Name: "pressmark-test-" + strings.ToLower(rand.Text()), AccessKey: "key", SecretKey: "secret"}
	if named := os.Getenv("PRESSMARK_TEST_S3"); named != "" {
		server, err := url.Parse(named)
		require.True(t, err == nil && server.Scheme == "http" && server.User != nil, "PRESSMARK_TEST_S3 reads http://access:secret@host:port")
		b.Host, b.AccessKey, b.Real = server.Host, server.User.Username(), true
		b.SecretKey, _ = server.User.Password()
	} else {
		server := httptest.NewServer(gofakes3.New(s3mem.New()).Server())
		t.Cleanup(server.Close)
		b.Host = server.Listener.Addr().String()
	}
	client, err := minio.New(b.Host, &minio.Options{Creds: credentials.NewStaticV4(b.AccessKey, b.SecretKey, ""), Region: "us-east-1"})
	require.NoError(t, err)
	require.NoError(t, client.MakeBucket(t.Context(), b.Name, minio.MakeBucketOptions{}))
	if b.Real {
		t.Cleanup(func() { require.NoError(t, remove(context.Background(), client, b.Name)) })
	}
	return b
}

func remove(ctx context.Context, client *minio.Client, bucket string) (err error) {
	objects := client.ListObjects(ctx, bucket, minio.ListObjectsOptions{Recursive: true, WithVersions: true})
	for failed := range client.RemoveObjects(ctx, bucket, objects, minio.RemoveObjectsOptions{}) {
		err = failed.Err
	}
	if err != nil {
		return err
	}
	return client.RemoveBucket(ctx, bucket)
}

// URL is the value for --blobs.
func (b Bucket) URL() string { return "s3://" + b.Name + "/blobs?endpoint=http://" + b.Host }

// Env gives a server the bucket's keys.
func (b Bucket) Env() []string {
	return []string{"PRESSMARK_S3_ACCESS_KEY=" + b.AccessKey, "PRESSMARK_S3_SECRET_KEY=" + b.SecretKey}
}
