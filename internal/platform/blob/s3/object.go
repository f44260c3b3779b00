package s3

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/minio/minio-go/v7"
)

// object reads a blob through one ranged request for each run of reads.
type object struct {
	ctx      context.Context
	store    *Store
	key      string
	size, at int64
	body     io.ReadCloser // nil before the first read, and after a seek
}

// Read asks for the rest if a connection breaks. Its error never wraps an EOF,
// which a decoder would take for a file that is cut off.
func (o *object) Read(p []byte) (n int, err error) {
	if o.at >= o.size {
		return 0, io.EOF
	}
	for range maxAttempts {
		if o.body == nil {
			if err = o.request(); err != nil {
				break
			}
		}
		if n, err = o.body.Read(p); err != nil {
			o.Close()
		}
		if o.at += int64(n); n > 0 || err == nil {
			return n, nil
		}
	}
	return 0, outage(o.ctx, fmt.Errorf("read %s: %s", o.key, err.Error()))
}

func (o *object) request() (err error) {
	var options minio.GetObjectOptions
	if o.at > 0 {
		if err := options.SetRange(o.at, 0); err != nil {
			return err
		}
	}
	o.body, _, _, err = minio.Core{Client: o.store.client}.GetObject(o.ctx, o.store.bucket, o.key, options)
	return err
}

func (o *object) Seek(offset int64, whence int) (int64, error) {
	offset += map[int]int64{io.SeekCurrent: o.at, io.SeekEnd: o.size}[whence]
	if offset < 0 {
		return o.at, errors.New("seek before the start of a blob")
	}
	if offset == o.at {
		return offset, nil
	}
	o.at = offset
	return offset, o.Close()
}

func (o *object) Close() (err error) {
	if o.body != nil {
		err, o.body = o.body.Close(), nil
	}
	return err
}
