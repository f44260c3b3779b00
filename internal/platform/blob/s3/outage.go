package s3

import (
	"context"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/minio/minio-go/v7"

	"pressmark/internal/fault"
)

// tries is how often a request is sent before the bucket counts as out of reach.
const tries = 3

// fullCodes are what MinIO and Ceph answer when they have no room.
var fullCodes = []string{"XMinioStorageFull", "XMinioAdminBucketQuotaExceeded", "QuotaExceeded"}

// outage marks a failed request, unless its caller gave it up.
func outage(ctx context.Context, err error) error {
	switch reply := minio.ToErrorResponse(err); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case reply.StatusCode == http.StatusInsufficientStorage || slices.Contains(fullCodes, reply.Code):
		return fault.OutOfRoom("The blob store", err)
	}
	return fault.Unreachable("The blob store", err)
}

// impatientTransport gives up on a bucket that falls silent, however long a transfer is.
func impatientTransport(secure bool, patience time.Duration) (*http.Transport, error) {
	transport, err := minio.DefaultTransport(secure)
	if err != nil {
		return nil, err
	}
	dialer := net.Dialer{Timeout: patience}
	transport.IdleConnTimeout = patience / 2 // or the read that waits on it could end as it is reused
	transport.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := dialer.DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return impatientConn{conn, patience}, nil
	}
	return transport, nil
}

// impatientConn moves its deadline with each read and write.
type impatientConn struct {
	net.Conn
	patience time.Duration
}

func (c impatientConn) Read(p []byte) (int, error) {
	c.extend()
	return c.Conn.Read(p)
}

func (c impatientConn) Write(p []byte) (int, error) {
	c.extend()
	return c.Conn.Write(p)
}

func (c impatientConn) extend() { _ = c.SetDeadline(time.Now().Add(c.patience)) } // fails only once closed
