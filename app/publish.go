package app

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pressmark/domain/publication"
)

func newPublishCommand() *cobra.Command {
	p := publisher{fields: map[string]*string{}}
	var together bool
	cmd := &cobra.Command{
		Use:   "publish FILE...",
		Short: "Publish books, magazines and dictionaries on a running server",
		Long: `Publish submits each file as a publication of its own, follows it until it is
served or waits for someone, and prints its address.

Files that belong together, such as an issue and its scans or the parts of a
dictionary, are sent as one publication with --together, or as a folder.

If the connection breaks or the server restarts, the upload is sent again and
is published once. With --idempotency-key the whole command can be run again.`,
		Example: `  pressmark publish book.epub
  pressmark publish --server https://press.example.org --key "$KEY" --recipe textbook book.epub
  pressmark publish --siglum mw --together mw_*.tei`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			p.progress = newProgress(cmd)
			p.retrying = func(cause error) { p.progress.show("Trying again: %.60s", cause) }
			var failures error
			size := 1
			if together || *p.fields["siglum"] != "" {
				size = len(paths)
			}
			for some := range slices.Chunk(paths, size) {
				if err := p.publishPaths(cmd, some); err != nil {
					failures = errors.Join(failures, fmt.Errorf("%s: %w", some[0], err))
				}
			}
			return failures
		},
	}
	p.addFlags(cmd.Flags())
	for name, usage := range map[string]string{
		"message":  "what this version changes",
		"license":  "licence, as a URL or an SPDX id",
		"access":   "open or restricted",
		"recipe":   "recipe to bake the book with",
		"title":    "title, in place of the file's own",
		"language": "language, in place of the file's own",
		"siglum":   "short name of a dictionary; implies --together",
		"scheme":   "transliteration of a dictionary's headwords, where its files do not say",
		"replaces": "uuid of the work of which this is the next version",

		"summary":   "summary, in place of the file's own",
		"publisher": "name of the publishing house, in place of the file's own",
		"issued":    "date of issue, such as 2018 or 2018-05-31",
		"doi":       "DOI of the work",
		"isbn":      "ISBN of the work",
		"series":    "series to which the work belongs",
	} {
		p.fields[name] = cmd.Flags().String(name, "", usage)
	}
	cmd.Flags().StringArrayVar(&p.authors, "author", nil, "name of an author, in place of the file's own; repeat it for each")
	cmd.Flags().BoolVar(&together, "together", false, "send all the files as one publication")
	cmd.Flags().BoolVar(&p.trial, "pre-publication", false, "check the file and ask its people, but archive nothing")
	cmd.Flags().StringVar(&p.acceptAs, "accept-as", "", "accept the licence and the roles as this user")
	cmd.Flags().StringVar(&p.runKey, "idempotency-key", "", "a name for this run; another run with it reports the same publications")
	return cmd
}

func (p *publisher) publishPaths(cmd *cobra.Command, paths []string) error {
	files, err := filesAt(paths)
	if err != nil {
		return err
	}
	result, err := p.publish(cmd.Context(), paths[0], files...)
	if p.progress.clear(); err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: %s: %s\n", paths[0], printable(warning))
	}
	return errors.Join(report(cmd, result, result.text()), result.failure())
}

func (o outcome) text() string {
	text := fmt.Sprintf("%s: publication %s: %s", o.File, o.Publication, o.State)
	if len(o.WaitingFor) > 0 {
		text += " by " + strings.Join(o.WaitingFor, ", ")
	}
	return strings.Join(append([]string{text}, o.Addresses...), "\n") + "\n"
}

func (o outcome) failure() error {
	problems := o.BakeErrors
	for _, message := range o.Messages {
		text := fmt.Sprint(message["message"])
		if file, named := message["file"].(string); named {
			text = file + ": " + text
		}
		problems = append(problems, strings.TrimSpace(text))
	}
	if o.State == publication.TurnedDown {
		problems = append(problems, "a moderator rejected it. "+o.Reason)
	}
	if len(problems) == 0 {
		return nil
	}
	return errors.New(printable(strings.Join(problems, "\n  ")))
}
