package app

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// progress keeps one line of a terminal up to date. Elsewhere it is silent.
type progress struct {
	mu    sync.Mutex
	out   io.Writer
	shown string
}

func newProgress(cmd *cobra.Command) *progress {
	if file, ok := cmd.ErrOrStderr().(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &progress{out: file}
	}
	return &progress{out: io.Discard}
}

func (p *progress) show(format string, args ...any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if line := printable(fmt.Sprintf(format, args...)); line != p.shown {
		p.shown = line
		fmt.Fprint(p.out, "\r\x1b[K", line)
	}
}

func (p *progress) clear() { p.show("") }

// printable keeps escape sequences in an uploader's text from reaching the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
