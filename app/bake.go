package app

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pressmark/domain/recipe/builtin"
	"pressmark/internal/bake"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/wait"
	"pressmark/workers/collate"
)

func newBakeCommand() *cobra.Command {
	var job bakeJob
	var watch bool
	cmd := &cobra.Command{
		Use:   "bake RECIPE IN OUT",
		Short: "Bake a book with a recipe, with no server",
		Long: `Bake runs a recipe over a book and writes the result as one XHTML file.

RECIPE is a file, or the name of a built-in recipe (` + strings.Join(builtin.Names(), ", ") + `).
IN is an XHTML file, gzipped or not, or an EPUB. An EPUB is assembled as the
server would do it, and a warning says if the result would not split into pages.
OUT is written whole or not at all; "-" is standard output.`,
		Example: `  pressmark bake textbook book.epub book.xhtml
  pressmark bake --watch recipe.css book.xhtml baked.xhtml`,
		Args: cobra.ExactArgs(3),
		RunE: func(cmd *cobra.Command, args []string) error {
			job.recipe, job.input.path, job.out = args[0], args[1], args[2]
			job.stdout, job.stderr, job.json = cmd.OutOrStdout(), cmd.ErrOrStderr(), jsonOutput(cmd)
			if err := job.check(); err != nil {
				return err
			}
			if watch {
				return job.watch(cmd.Context())
			}
			return job.run(cmd.Context())
		},
	}
	cmd.Flags().BoolVar(&watch, "watch", false, "bake again whenever RECIPE or IN is saved")
	cmd.Flags().BoolVar(&job.options.RepeatableIDs, "repeatable-ids", false, "make uuid() count, so that two bakes can be compared")
	job.input.maxBytes = xmltree.Limits{}.WithDefaults().MaxBytes
	cmd.Flags().Var(sizeFlag{&job.input.maxBytes}, "max-xml-bytes", "largest XHTML file, unzipped")
	addBakeLimitFlags(cmd.Flags(), &job.options.Limits)
	return cmd
}

type bakeJob struct {
	recipe, out string
	input       bakeInput
	options     bake.Options

	stdout, stderr io.Writer
	json           bool
}

type bakeResult struct {
	Output   string   `json:"output"`
	Seconds  float64  `json:"seconds"`
	Warnings []string `json:"warnings"`
}

func (j *bakeJob) check() error {
	if j.out == standardOutput && j.json {
		return errors.New(`--json prints to standard output, so OUT cannot be "-"`)
	}
	out, err := os.Stat(j.out)
	if err != nil {
		return nil
	}
	for _, source := range []string{j.recipe, j.input.path} {
		if in, err := os.Stat(source); err == nil && in.Mode().IsRegular() && os.SameFile(in, out) {
			return fmt.Errorf("writing to %s would destroy the source %s; name another file as OUT", j.out, source)
		}
	}
	return nil
}

func (j *bakeJob) run(ctx context.Context) error {
	start := time.Now()
	warnings, err := j.bake(ctx)
	for _, warning := range warnings {
		fmt.Fprintln(j.stderr, "warning:", warning)
	}
	if err != nil {
		return err
	}
	took := time.Since(start).Round(time.Millisecond)
	if j.json {
		return json.NewEncoder(j.stdout).Encode(bakeResult{j.out, took.Seconds(), append([]string{}, warnings...)})
	}
	if j.out != standardOutput {
		fmt.Fprintf(j.stdout, "Baked %s in %v\n", j.out, took)
	}
	return nil
}

func (j *bakeJob) bake(ctx context.Context) (warnings []string, err error) {
	compiled, err := compileRecipe(j.recipe)
	if err != nil {
		return nil, err
	}
	document, err := j.input.load(ctx, j.options.Limits)
	if err != nil {
		return nil, err
	}
	raised, err := collate.Run(ctx, compiled, document.root, j.options)
	if warnings = slices.Concat(document.warnings, raised); err != nil {
		return warnings, err
	}
	if err := j.write(document.root); err != nil {
		return warnings, fmt.Errorf("write %s: %w", j.out, err)
	}
	return append(warnings, document.trySplit(ctx)...), nil
}

func (j *bakeJob) write(root *xmltree.Node) error {
	if j.out == standardOutput {
		return xmltree.Write(j.stdout, root)
	}
	write := func(file *os.File) error { return xmltree.Write(file, root) }
	existing, err := os.Stat(j.out)
	if err != nil {
		return replaceFile(j.out, 0o666, write)
	}
	if !existing.Mode().IsRegular() { // a pipe or a device must stay one
		file, err := os.OpenFile(j.out, os.O_WRONLY, 0)
		if err != nil {
			return errors.Unwrap(err) // the caller names the file
		}
		return errors.Join(write(file), file.Close())
	}
	target, err := filepath.EvalSymlinks(j.out)
	if err != nil {
		return err
	}
	return replaceFile(target, existing.Mode().Perm(), write)
}

func compileRecipe(name string) (*bake.Recipe, error) {
	source, err := readUpTo(name, bake.MaxSourceBytes+1)
	if info, statErr := os.Stat(name); errors.Is(statErr, fs.ErrNotExist) || statErr == nil && info.IsDir() {
		var found bool
		if source, found = builtin.Recipe(strings.ToLower(name)); !found {
			return nil, fmt.Errorf("the recipe %s is no file and none of the built-in ones (%s)", name, strings.Join(builtin.Names(), ", "))
		}
	} else if err != nil {
		return nil, err
	}
	return bake.Compile(name, source)
}

func readUpTo(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit))
}

// Polling also sees editors that save by renaming, and files on network drives.
const watchInterval = 50 * time.Millisecond

// fileStamp changes when a file is saved. It is zero for a missing file.
type fileStamp struct{ size, modified int64 }

func stampOf(path string) fileStamp {
	info, err := os.Stat(path)
	if err != nil {
		return fileStamp{}
	}
	return fileStamp{info.Size(), info.ModTime().UnixNano()}
}

func (j *bakeJob) stamps() [2]fileStamp {
	return [2]fileStamp{stampOf(j.recipe), stampOf(j.input.path)}
}

// watch bakes after every save until ctx ends. A failure leaves OUT as it was.
func (j *bakeJob) watch(ctx context.Context) error {
	fmt.Fprintf(j.stderr, "Watching %s and %s; press Ctrl-C to stop\n", j.recipe, j.input.path)
	for ctx.Err() == nil {
		seen := j.stamps()
		current, cancel := context.WithCancel(ctx)
		go func() {
			defer cancel() // a save also ends a bake that is still running
			j.awaitSave(current, seen)
		}()
		if err := j.run(current); err != nil && current.Err() == nil {
			fmt.Fprintln(j.stderr, "error:", err)
		}
		<-current.Done()
	}
	return nil
}

// awaitSave returns once the files have changed and then stayed the same for one interval.
func (j *bakeJob) awaitSave(ctx context.Context, seen [2]fileStamp) {
	for last := seen; wait.Sleep(ctx, watchInterval, nil); {
		now := j.stamps()
		if now != seen && now == last {
			return
		}
		last = now
	}
}
