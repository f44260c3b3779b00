// Package app is the command line.
package app

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Main runs the program and returns its exit status.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	if err := newRootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "pressmark:", err)
		return 1
	}
	return 0
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pressmark",
		Short: "Publish and serve books, catalogues, magazines and dictionaries",
		Long: `Pressmark publishes and serves textbooks, catalogue records, digitised
magazines, dictionaries and accessible books.

Every flag can be set as a variable: --public-url is PRESSMARK_PUBLIC_URL.`,
		Example: `  pressmark serve
  pressmark publish book.epub`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return readVariables(cmd.Flags()) },
	}
	root.PersistentFlags().Bool("json", false, "print results as JSON")
	root.PersistentFlags().Var(&logLevel{}, "log-level", "least level that is logged: debug, which adds every read, info, warn or error")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(
		newServeCommand(), newDemoCommand(), newRebuildCommand(), newBakeCommand(),
		newBackupCommand(), newRestoreCommand(), newVerifyCommand(), newCollectCommand(),
		newPublishCommand(), newUserCommand(), newKeyCommand(), newModerateCommand(), newCatalogCommand())
	root.SetVersionTemplate("pressmark {{.Version}}\n")
	addBuiltIns(root)
	return root
}

// showHelp runs a group of commands. Without it, cobra would answer a mistyped subcommand with success.
func showHelp(cmd *cobra.Command, _ []string) error { return cmd.Help() }

// readVariables fills each flag that was not given from its variable.
func readVariables(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		name := "PRESSMARK_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(name); value != "" && !flag.Changed && err == nil && flag.Name != "version" {
			if err = flags.Set(flag.Name, value); err != nil {
				err = fmt.Errorf("%s: %w", name, err)
			}
		}
	})
	return err
}

func jsonOutput(cmd *cobra.Command) bool {
	asJSON, _ := cmd.Flags().GetBool("json")
	return asJSON
}

// report prints a result: as one line of JSON with --json, else as text.
func report(cmd *cobra.Command, result any, text string) error {
	if jsonOutput(cmd) {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), printable(text))
	return err
}
