package httpkit

import (
	"bufio"
	"compress/gzip"
	"io"
	"log/slog"
	"net/http"
)

const streamBuffer = 32 << 10

// Stream sends what write writes, as it comes. An error is returned while
// nothing has gone out. After that it aborts the connection, so that no client
// takes a truncated body for a complete one.
func Stream(w http.ResponseWriter, r *http.Request, contentType string, write func(io.Writer) error) error {
	out := &stream{w: w, contentType: contentType, compress: acceptsGzip(r)}
	if r.Method == http.MethodHead {
		out.start()
		return nil
	}
	buffered := bufio.NewWriterSize(out, streamBuffer)
	err := write(buffered)
	if err == nil {
		err = out.finish(buffered)
	}
	if err != nil && out.body != nil {
		if r.Context().Err() == nil {
			slog.Warn("a reply was cut off", "request", RequestID(r.Context()), "path", requestOf(r.Context()).path, "error", err)
		}
		panic(http.ErrAbortHandler)
	}
	return err
}

type stream struct {
	w           http.ResponseWriter
	contentType string
	compress    bool
	body        io.Writer // nil until the headers are set
}

func (s *stream) start() {
	if s.body != nil {
		return
	}
	h := s.w.Header()
	h["Vary"], h["Content-Type"], s.body = vary, []string{s.contentType}, s.w
	if s.compress {
		h["Content-Encoding"] = gzipName
		s.body, _ = gzip.NewWriterLevel(s.w, gzip.BestSpeed) // the level is valid
	}
}

func (s *stream) Write(data []byte) (int, error) {
	s.start()
	return s.body.Write(data)
}

func (s *stream) finish(buffered *bufio.Writer) error {
	s.start()
	err := buffered.Flush()
	if compressor, ok := s.body.(*gzip.Writer); ok && err == nil {
		return compressor.Close()
	}
	return err
}
