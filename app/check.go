package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pressmark/app/internal/server"
	"pressmark/commands/intake"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/spool"
)

func newCheckCommand() *cobra.Command {
	var opts intake.Options
	config := server.Defaults()
	cmd := &cobra.Command{
		Use:   "check PATH...",
		Short: "List what a file or a folder would publish, and its warnings, with no server",
		Long: `Check reads a file or a folder exactly as a server reads what publish sends, and
lists the works, their contents and each warning. It fails if the upload would
be refused. Several paths are read as one upload.

It knows of no account and of nothing that was published before, and it has a
server's default limits.`,
		Example: `  pressmark check book.epub
  pressmark check ./my-book --json`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if opts.As = strings.ToLower(opts.As); opts.As != "" && opts.As != intake.AsBook {
				return fmt.Errorf("--as is %q; it must be %q, or be left out", opts.As, intake.AsBook)
			}
			progress := newProgress(cmd)
			progress.show("%s: reading", paths[0])
			submission, err := readLocally(cmd.Context(), config, paths, opts)
			if progress.clear(); err != nil {
				return reportRefusal(cmd, paths[0], err)
			}
			result := newCheckResult(paths[0], submission)
			return errors.Join(report(cmd, result, result.text()), result.failure())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&config.Converter.Pandoc, "pandoc", config.Converter.Pandoc, "program that converts Word, OpenDocument, Markdown and LaTeX")
	flags.StringVar(&opts.As, "as", "", "book, to convert Word files instead of keeping them as downloads")
	flags.StringVar(&opts.Title, "title", "", "title, in place of the file's own")
	flags.StringVar(&opts.Language, "language", "", "language, in place of the file's own")
	flags.StringVar(&opts.License, "license", "", "licence, as a URL or an SPDX id")
	flags.StringVar(&opts.Recipe, "recipe", "", "recipe that the book names, or none")
	flags.StringVar(&opts.Siglum, "siglum", "", "short name of a dictionary")
	flags.StringVar(&opts.Scheme, "scheme", "", "transliteration of a dictionary's headwords, where its files do not say")
	flags.StringArrayVar(&opts.Description.Authors, "author", nil, "name of an author, in place of the file's own; repeat it for each")
	return cmd
}

// readLocally gives the server's formats the very bytes that publish would send.
func readLocally(ctx context.Context, config server.Config, paths []string, opts intake.Options) (none publication.Submission, err error) {
	var skipped []string
	files, err := filesAt(paths, func(path, reason string) { skipped = append(skipped, path+": "+reason) })
	if err != nil {
		return none, err
	}
	var temp spool.Store
	defer temp.Close()
	parts := make([]intake.Part, len(files))
	for i, file := range files {
		parts[i].Name = file.name
		if parts[i].Content, err = temp.Add(func(w io.Writer) error { return copyFrom(w, file.open) }); err != nil {
			return none, err
		}
	}
	upload, err := intake.OpenPartsAs(ctx, opts.As, parts, config.Uploads.Intake, config.Formats()...)
	if err != nil {
		return none, err
	}
	defer upload.Close()
	submission, err := upload.ReadLocal(ctx, &discardedBlobs{}, opts)
	submission.Warnings = slices.Concat(skipped, submission.Warnings)
	return submission, err
}

// discardedBlobs reads what it is given, to find damage, and keeps nothing.
type discardedBlobs struct{ blob.Memory }

func (*discardedBlobs) Put(_ context.Context, r io.Reader) (blob.Info, error) {
	size, err := io.Copy(io.Discard, r)
	return blob.Info{Size: size}, err
}

// reportRefusal gives a program the same JSON for a file that cannot be read as for one that fails its checks.
func reportRefusal(cmd *cobra.Command, path string, err error) error {
	if slices.Contains([]fault.Kind{fault.Invalid, fault.TooLarge}, fault.KindOf(err)) {
		result := newCheckResult(path, publication.Submission{})
		result.Faults = append(result.Faults, publication.Fault{Cause: err.Error(), Places: []string{}})
		if err := report(cmd, result, ""); err != nil {
			return err
		}
	}
	return errors.New(printable(fmt.Sprintf("%s: %v", path, err)))
}
