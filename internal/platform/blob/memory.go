package blob

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"sync"
)

// Memory is a Store for work that needs no server. The zero value is ready.
type Memory struct{ blobs sync.Map }

type tombstone struct{}

// Put implements Store.
func (m *Memory) Put(_ context.Context, r io.Reader) (Info, error) {
	var data bytes.Buffer
	size, err := io.Copy(&data, r)
	if err != nil {
		return Info{}, err
	}
	hash := Sum(data.Bytes())
	m.blobs.Store(hash, data.Bytes())
	return Info{Hash: hash, Size: size}, nil
}

// Open implements Store.
func (m *Memory) Open(_ context.Context, hash Hash) (io.ReadSeekCloser, error) {
	stored, _ := m.blobs.Load(hash)
	switch stored := stored.(type) {
	case []byte:
		return memoryBlob{bytes.NewReader(stored)}, nil
	case tombstone:
		return nil, fmt.Errorf("%w: %s", ErrPurged, hash)
	}
	return nil, fmt.Errorf("%w: %s", ErrNotFound, hash)
}

// Purge implements Store.
func (m *Memory) Purge(_ context.Context, hash Hash) error {
	m.blobs.Store(hash, tombstone{})
	return nil
}

type memoryBlob struct{ *bytes.Reader }

func (memoryBlob) Close() error { return nil }
