package spool

import (
	"bytes"
	"io"
	"os"
)

// inMemory is the most that a Buffer holds before it moves to disk.
const inMemory = 512 << 10

// Buffer keeps a reply for a client that may be slow to take it. The zero value is ready.
type Buffer struct {
	Dir     string // as for File
	file    *os.File
	written int64
	tail    []byte
}

func (b *Buffer) Write(data []byte) (_ int, err error) {
	if b.tail = append(b.tail, data...); len(b.tail) <= inMemory {
		return len(data), nil
	}
	if b.file == nil {
		if b.file, err = File(b.Dir); err != nil {
			return 0, err
		}
	}
	if _, err := b.file.Write(b.tail); err != nil {
		return 0, err
	}
	b.written, b.tail = b.written+int64(len(b.tail)), b.tail[:0]
	return len(data), nil
}

// Size counts what was written.
func (b *Buffer) Size() int64 { return b.written + int64(len(b.tail)) }

// Reader reads all that was written.
func (b *Buffer) Reader() io.Reader {
	if b.file == nil {
		return bytes.NewReader(b.tail)
	}
	return io.MultiReader(io.NewSectionReader(b.file, 0, b.written), bytes.NewReader(b.tail))
}

// Close discards it.
func (b *Buffer) Close() error {
	if b.file == nil {
		return nil
	}
	return b.file.Close()
}
