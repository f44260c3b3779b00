package s3

import (
	"context"
	"fmt"
	"strings"

	"github.com/minio/minio-go/v7"

	"pressmark/internal/platform/blob"
)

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
	if err := s.client.RemoveObject(ctx, s.bucket, s.key(hash), minio.RemoveObjectOptions{}); err != nil {
		return fmt.Errorf("discard a blob: %w", err)
	}
	return nil
}
