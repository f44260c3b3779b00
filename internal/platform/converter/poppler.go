package converter

import (
	"context"
	"io"
	"path/filepath"

	"pressmark/internal/platform/memory"
	"pressmark/internal/platform/spool"
)

// DrawFigure makes an SVG image of the first page of a PDF.
func DrawFigure(ctx context.Context, pdf io.Reader) ([]byte, error) {
	const heap, largest = 96 << 20, 32 << 20
	program, err := find("pdftocairo", "show a figure that is a PDF", "poppler-utils")
	if err != nil {
		return nil, err
	}
	dir, remove, err := spool.Dir(spool.Converter)
	if err != nil {
		return nil, err
	}
	defer remove()
	end := memory.Step(ctx)
	if err = memory.Hold(ctx, "drawing its figures", heap); err == nil {
		args := []string{"-svg", "-f", "1", "-l", "1", "-", "figure.svg"}
		err = run(ctx, dir, program, args, pdf, func(pid int) error { return limitMemory(pid, heap) })
	}
	if end(); err != nil {
		return nil, err
	}
	return load(ctx, filepath.Join(dir, "figure.svg"), largest, memory.PerByte(1))
}
