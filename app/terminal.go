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

// isInteractive reports whether a person is at the terminal, and can answer.
func isInteractive(cmd *cobra.Command) bool {
	in, isFile := cmd.InOrStdin().(*os.File)
	return isFile && term.IsTerminal(int(in.Fd())) && newProgress(cmd).out != io.Discard
}

// confirm asks a question to which the answer is no unless it is yes.
func confirm(cmd *cobra.Command, question string) bool {
	fmt.Fprint(cmd.ErrOrStderr(), printable(question), " [y/N] ")
	var answer string
	_, _ = fmt.Fscanln(cmd.InOrStdin(), &answer) // no answer is a no
	return strings.EqualFold(answer, "y") || strings.EqualFold(answer, "yes")
}

// printable keeps escape sequences in an uploader's text from reaching the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
