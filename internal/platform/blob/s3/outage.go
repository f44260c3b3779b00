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

// maxAttempts is how often a request is sent before the bucket counts as unreachable.
const maxAttempts = 3

// fullCodes are what MinIO and Ceph answer when they have no room.
var fullCodes = []string{"XMinioStorageFull", "XMinioAdminBucketQuotaExceeded", "QuotaExceeded"}

// outage marks a failed request as an outage, unless it was cancelled.
func outage(ctx context.Context, err error) error {
	switch reply := minio.ToErrorResponse(err); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case reply.StatusCode == http.StatusInsufficientStorage || slices.Contains(fullCodes, reply.Code):
		return fault.OutOfSpace("The blob store", err)
	}
	return fault.Unreachable("The blob store", err)
}

// idleTimeoutTransport times out when no bytes move, but puts no limit on a whole transfer.
func idleTimeoutTransport(secure bool, timeout time.Duration) (*http.Transport, error) {
	transport, err := minio.DefaultTransport(secure)
	if err != nil {
		return nil, err
	}
	dialer := net.Dialer{Timeout: timeout}
	transport.IdleConnTimeout = timeout / 2 // or the read that waits on it could end as it is reused
	transport.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := dialer.DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return idleTimeoutConn{conn, timeout}, nil
	}
	return transport, nil
}

// idleTimeoutConn moves its deadline with each read and write.
type idleTimeoutConn struct {
	net.Conn
	timeout time.Duration
}

func (c idleTimeoutConn) Read(p []byte) (int, error) {
	c.extend()
	return c.Conn.Read(p)
}

func (c idleTimeoutConn) Write(p []byte) (int, error) {
	c.extend()
	return c.Conn.Write(p)
}

func (c idleTimeoutConn) extend() { _ = c.SetDeadline(time.Now().Add(c.timeout)) } // fails only once closed
