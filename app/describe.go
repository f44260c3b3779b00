package app

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"regexp"

	"github.com/spf13/cobra"
)

var uuidInAddress = regexp.MustCompile(`(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)

func newDescribeCommand() *cobra.Command {
	p := publisher{fields: map[string]*string{}}
	cmd := &cobra.Command{
		Use:   "describe UUID",
		Short: "Correct a published work's description, with no new file",
		Long: `Describe publishes a work's next version, with the same text and the fields that
you give. An empty value clears a field. A book's address will do for its UUID.`,
		Example: `  pressmark describe "$UUID" --publisher "Tidal Press" --issued 2018 --isbn ""
  pressmark describe "$UUID" --author "Josiah Carberry 0000-0002-1825-0097" --author "Ada King"`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			body := object{}
			for name, value := range p.fields {
				if cmd.Flags().Changed(name) {
					body[name] = *value
				}
			}
			if p.authors != nil {
				body["author"] = p.authors
			}
			if len(body) == 0 {
				return errors.New("give a field to correct, such as --publisher; see pressmark describe --help")
			}
			p.progress = newProgress(cmd)
			work := cmp.Or(uuidInAddress.FindString(args[0]), args[0])
			result := outcome{File: work, Addresses: []string{}}
			err := p.call(cmd.Context(), http.MethodPatch, "/contents/"+url.PathEscape(work), body, &result)
			if err == nil {
				result, err = p.follow(cmd.Context(), result)
			}
			if p.progress.clear(); err != nil {
				return err
			}
			return result.report(cmd)
		},
	}
	p.addFlags(cmd.Flags())
	for name, usage := range map[string]string{
		"title":     "title",
		"summary":   "summary, as plain text",
		"language":  "language, such as en or pt-BR",
		"license":   "licence, as a URL or an SPDX id",
		"publisher": "name of the publishing house",
		"issued":    "date of issue, such as 2018 or 2018-05-31",
		"doi":       "DOI, such as 10.1000/182",
		"isbn":      "ISBNs, with commas between",
		"series":    `series, with its number if it has one: "Open Reports ; 3"`,
		"recipe":    "recipe to bake the book with, or none",
		"message":   "what this version changes",
	} {
		p.fields[name] = cmd.Flags().String(name, "", usage)
	}
	cmd.Flags().StringArrayVar(&p.authors, "author", nil, "name of an author, which an ORCID may follow; repeat it for each")
	return cmd
}
