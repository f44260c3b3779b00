package app

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"pressmark/app/internal/server"
	"pressmark/app/internal/verify"
)

func newVerifyCommand() *cobra.Command {
	return upkeepCommand(&cobra.Command{
		Use:   "verify [FILE]",
		Short: "Check the log, the blobs and the read models, or a backup",
		Long: `Verify checks that each stream of the log is whole, that each blob that the log
names is there and matches its hash, and that each read model is what the log
makes. The server may be up or down. It repairs nothing, and exits with 1 if it
finds a problem.

With FILE it checks that backup instead, and uses no storage.`,
		Example: `  pressmark verify
  pressmark verify press.zip`,
		Args: cobra.MaximumNArgs(1),
	}, func(cmd *cobra.Command, u server.Upkeep, args []string) (conclusion, error) {
		if len(args) == 1 {
			summary, err := u.CheckBackup(cmd.Context(), args[0])
			return conclusion{result: summary, text: args[0] + " is whole: " + describeBackup(summary)}, err
		}
		found, err := u.Verify(cmd.Context())
		return verdict(found), err
	})
}

// remedies are for the first part with a problem, since the later ones are made from it.
var remedies = map[verify.Part]string{
	verify.Log:    "restore a backup",
	verify.Blobs:  "copy the blobs back from a backup",
	verify.Models: "pressmark rebuild makes the read models anew",
}

func verdict(r verify.Report) conclusion {
	var text strings.Builder
	for _, problem := range r.Problems {
		fmt.Fprintln(&text, problem.Message)
	}
	if r.Unlisted > 0 {
		fmt.Fprintf(&text, "and %d more\n", r.Unlisted)
	}
	fmt.Fprintf(&text, "Checked %d events in %d streams, %d blobs (%s) and %d read models\n", r.Events, r.Streams, r.Blobs, roughSize(r.Bytes), r.Models)
	if len(r.Problems) == 0 {
		return conclusion{result: r, text: text.String() + "No problems\n"}
	}
	return conclusion{r, text.String(), fmt.Errorf("problems found: %d; %s", len(r.Problems)+r.Unlisted, remedies[r.Problems[0].Part])}
}
