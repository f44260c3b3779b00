package app

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func newCatalogCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "catalog", Short: "Work on the catalogue of a running server", Example: "  pressmark catalog import records/",
		Args: cobra.NoArgs, RunE: showHelp,
	}
	cmd.AddCommand(newFillCommand(), newImportCommand())
	return cmd
}

func newImportCommand() *cobra.Command {
	var server client
	cmd := &cobra.Command{
		Use:   "import PATH...",
		Short: "Load Turtle and TriG records, without validating them",
		Long: `Import loads the .ttl, .trig and .nt files in each PATH as catalogue records, and
id-counters.json as the highest number reserved with each prefix.

A bad file is reported, and the rest are loaded. To resume, run it again: a
graph that was imported before is passed over, even if its record has been
edited since. The key must be an administrator's.`,
		Example: `  pressmark catalog import records/
  pressmark catalog import P1583.trig --server https://press.example.org --key KEY`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			job := newImporter(&server, newProgress(cmd))
			err := job.run(cmd.Context(), paths)
			job.progress.clear()
			if err := report(cmd, job.summary, job.summary.String()); err != nil {
				return err
			}
			switch {
			case err != nil:
				return fmt.Errorf("%w; run the import again to resume", err)
			case len(job.summary.Failed) > 0:
				return fmt.Errorf("%d could not be imported", len(job.summary.Failed))
			}
			return nil
		},
	}
	server.addFlags(cmd.Flags())
	return cmd
}

// importSummary counts records by outcome.
type importSummary struct {
	Created   int           `json:"created"`
	Updated   int           `json:"updated"`
	Unchanged int           `json:"unchanged"`
	Counters  int           `json:"counters"`
	Skipped   []fileProblem `json:"skipped"`
	Failed    []fileProblem `json:"failed"`
}

type fileProblem struct {
	File    string `json:"file"`
	Problem string `json:"problem"`
}

func (t importSummary) String() string {
	var text strings.Builder
	for _, p := range t.Skipped {
		fmt.Fprintf(&text, "Skipped in %s: %s\n", p.File, p.Problem)
	}
	for _, p := range t.Failed {
		fmt.Fprintf(&text, "Failed: %s: %s\n", p.File, p.Problem)
	}
	fmt.Fprintf(&text, "Records: %d created, %d updated, %d unchanged\n", t.Created, t.Updated, t.Unchanged)
	if t.Counters > 0 {
		fmt.Fprintf(&text, "Counters: %d\n", t.Counters)
	}
	return text.String()
}
