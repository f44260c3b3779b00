package app

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pressmark/commands/intake"
	"pressmark/domain/publication"
	"pressmark/internal/platform/jobs"
	"pressmark/projections/publications"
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

A manuscript in Markdown, LaTeX or OpenDocument becomes a book, and so does one
in Word with --as book. Sending it again makes the book's next version.

If the connection breaks or the server restarts, the upload is sent again and
is published once. With --idempotency-key the whole command can be run again.`,
		Example: `  pressmark publish book.epub
  pressmark publish ./my-book
  pressmark publish --as book thesis.docx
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
		"as":       "book, to convert Word files instead of keeping them as downloads",
		"message":  "what this version changes",
		"license":  "licence, as a URL or an SPDX id",
		"access":   "open or restricted",
		"recipe":   "recipe to bake the book with, or none",
		"title":    "title, in place of the file's own",
		"language": "language, in place of the file's own",
		"siglum":   "short name of a dictionary; implies --together",
		"scheme":   "transliteration of a dictionary's headwords, where its files do not say",
		"replaces": "uuid or address of the work of which this is the next version",

		"summary":   "summary, in place of the file's own",
		"publisher": "name of the publishing house, in place of the file's own",
		"issued":    "date of issue, such as 2018 or 2018-05-31",
		"doi":       "DOI of the work",
		"isbn":      "ISBN of the work",
		"series":    "series to which the work belongs",
	} {
		p.fields[name] = cmd.Flags().String(name, "", usage)
	}
	p.fields["release_at"] = cmd.Flags().String("release-at", "", "date or RFC 3339 time before which it is not published")
	cmd.Flags().BoolVar(&p.confirmed, "confirm", false, "go ahead where the upload would replace a dictionary, overwrite edits from the site, or duplicate someone else's book")
	cmd.Flags().StringArrayVar(&p.authors, "author", nil, "name of an author, in place of the file's own; repeat it for each")
	cmd.Flags().BoolVar(&together, "together", false, "send all the files as one publication")
	cmd.Flags().BoolVar(&p.trial, "pre-publication", false, "check the file and ask its people, but archive nothing")
	cmd.Flags().StringVar(&p.acceptAs, "accept-as", "", "accept the licence and the roles as this user")
	cmd.Flags().StringVar(&p.runKey, "idempotency-key", "", "a name for this run; another run with it reports the same publications")
	return cmd
}

func (p *publisher) publishPaths(cmd *cobra.Command, paths []string) error {
	files, err := filesAt(paths, func(path, reason string) {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: %s: %s\n", printable(path), reason)
	})
	if err != nil {
		return err
	}
	result, err := p.publishAsking(cmd, paths[0], files)
	if p.progress.clear(); err != nil {
		return err
	}
	return result.report(cmd)
}

func (o outcome) report(cmd *cobra.Command) error {
	for _, warning := range o.Warnings {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: %s: %s\n", o.File, printable(warning))
	}
	err := report(cmd, o, o.text())
	for _, page := range o.readAt { // scripts read the addresses on standard output
		fmt.Fprintln(cmd.ErrOrStderr(), "In a browser:", printable(page))
	}
	return errors.Join(err, o.failure())
}

// publishAsking puts the server's question, if it has one, to the person at the terminal.
func (p *publisher) publishAsking(cmd *cobra.Command, name string, files []upload) (outcome, error) {
	p.interactive = isInteractive(cmd) && p.runKey == "" && !slices.ContainsFunc(files, func(file upload) bool { return file.isPipe })
	result, err := p.publish(cmd.Context(), name, files...)
	refusal, _ := errors.AsType[statusError](err)
	question, asked := strings.CutSuffix(refusal.message, intake.HowToConfirm)
	if p.progress.clear(); !asked {
		return result, err
	}
	if !p.interactive {
		return result, errors.New(question + " To go ahead, add --confirm.")
	}
	if !confirm(cmd, name+": "+question+"\nGo ahead?") {
		return result, errors.New("nothing was uploaded")
	}
	p.confirmed = true
	defer func() { p.confirmed = false }()
	return p.publish(cmd.Context(), name, files...)
}

// text keeps the state that scripts look for, and adds what it leaves out.
func (o outcome) text() string {
	text := fmt.Sprintf("%s: publication %s: %s", o.File, o.Publication, o.State)
	switch {
	case len(o.WaitingFor) > 0:
		text += " by " + strings.Join(o.WaitingFor, ", ")
	case o.Status == publications.AwaitingRelease, o.Status == publications.Stalled:
		text = fmt.Sprintf("%s: publication %s: %s", o.File, o.Publication, o.Status)
	case len(o.BakeErrors) > 0:
		text += ", but not baked"
	case o.State.Final() && !slices.Contains([]publications.Status{"", publications.Published, publications.Refused, publications.Rejected}, o.Status):
		text += " (" + strings.ToLower(string(o.Status)) + ")"
	}
	if o.ReleaseAt != nil && !o.State.Final() {
		text += "; not published before " + o.ReleaseAt.Format(time.RFC3339)
	}
	return strings.Join(append([]string{text}, o.Addresses...), "\n") + "\n"
}

func (o outcome) failure() error {
	problems := o.BakeErrors
	for _, fault := range o.Faults {
		text := fault.Cause
		if where := fault.Where(); where != "" {
			text += "\n    In " + where
		}
		problems = append(problems, strings.TrimSpace(text+"\n    "+fault.Advice))
	}
	for i := 0; len(o.Faults) == 0 && i < len(o.Messages); i++ { // an older server sends no faults
		problems = append(problems, strings.TrimSpace(fmt.Sprint(o.Messages[i]["message"])))
	}
	switch {
	case o.Status == publications.Stalled:
		problems = append(problems, jobs.GivenUp)
	case o.Outcome == publication.OutcomeChanges:
		problems = append(problems, "a moderator asks for changes. "+o.Reason)
	case o.Outcome == publication.OutcomeCancelled, o.Outcome == publication.OutcomeSuperseded:
		problems = append(problems, o.Reason)
	case o.State == publication.TurnedDown:
		problems = append(problems, "a moderator rejected it. "+o.Reason)
	}
	if len(problems) == 0 {
		return nil
	}
	return errors.New(printable(strings.Join(problems, "\n  ")))
}
