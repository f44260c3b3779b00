package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"pressmark/domain/publication"
)

func newPublishCommand() *cobra.Command {
	p := publisher{fields: map[string]*string{}}
	cmd := &cobra.Command{
		Use:   "publish FILE...",
		Short: "Publish EPUB files on a running server",
		Long: `Publish submits each file as a publication of its own, follows it until it is
served or waits for someone, and prints its address.`,
		Example: `  pressmark publish book.epub
  pressmark publish --server https://press.example.org --key "$KEY" --recipe textbook book.epub`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			p.line = newProgress(cmd)
			var failures error
			for _, path := range paths {
				if err := p.publishFile(cmd, path); err != nil {
					failures = errors.Join(failures, fmt.Errorf("%s: %w", path, err))
				}
			}
			return failures
		},
	}
	p.addFlags(cmd.Flags())
	for name, usage := range map[string]string{
		"message":  "what this version changes",
		"license":  "licence of an ordinary EPUB, as a URL or an SPDX id",
		"access":   "open or restricted",
		"recipe":   "recipe to bake the book with",
		"title":    "title, in place of an ordinary EPUB's own",
		"language": "language, in place of an ordinary EPUB's own",
		"replaces": "uuid of the book of which this is the next version",
	} {
		p.fields[name] = cmd.Flags().String(name, "", usage)
	}
	cmd.Flags().BoolVar(&p.trial, "pre-publication", false, "check the file and ask its people, but archive nothing")
	cmd.Flags().StringVar(&p.acceptAs, "accept-as", "", "accept the licence and the roles as this user")
	return cmd
}

func (p *publisher) publishFile(cmd *cobra.Command, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if info.IsDir() {
		return errors.New("is a folder; zip it as an EPUB first")
	}
	result, err := p.publish(cmd.Context(), path, file, info.Size())
	if p.line.clear(); err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: %s: %s\n", path, printable(warning))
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
