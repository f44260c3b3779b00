package memory

import (
	"bytes"
	"context"
	"io"
)

// Estimate gives what work on a text holds at its peak, the text included. The
// estimates of a text's parts add up to that of the whole.
type Estimate func(part []byte) int64

// PerByte is the estimate for work that holds so many bytes for each of the text.
func PerByte(cost int64) Estimate {
	return func(part []byte) int64 { return cost * int64(len(part)) }
}

// Load reads a text of at most size bytes, and holds what the work on it will cost. A
// long one is read twice, so that it takes no memory before it has its share.
func Load(ctx context.Context, what string, size int64, open func() (io.ReadCloser, error), estimate Estimate) ([]byte, error) {
	if size <= free {
		data, err := readAll(open, size)
		if err != nil {
			return nil, err
		}
		return data, Hold(ctx, what, estimate(data))
	}
	m := meter{estimate: estimate}
	if err := copyTo(&m, open); err != nil {
		return nil, err
	}
	if err := Hold(ctx, what, m.cost); err != nil {
		return nil, err
	}
	return readAll(open, m.size)
}

type meter struct {
	estimate   Estimate
	size, cost int64
}

func (m *meter) Write(part []byte) (int, error) {
	m.size, m.cost = m.size+int64(len(part)), m.cost+m.estimate(part)
	return len(part), nil
}

func readAll(open func() (io.ReadCloser, error), size int64) ([]byte, error) {
	text := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	err := copyTo(text, open)
	return text.Bytes(), err
}

func copyTo(w io.Writer, open func() (io.ReadCloser, error)) error {
	text, err := open()
	if err != nil {
		return err
	}
	defer text.Close()
	_, err = io.Copy(w, struct{ io.Reader }{text}) // a file's WriteTo would take a buffer of its own
	return err
}
