// Package app is the command line.
package app

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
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
		newServeCommand(), newDemoCommand(), newRebuildCommand(), newUpgradeCommand(), newBakeCommand(), newCheckCommand(),
		newBackupCommand(), newRestoreCommand(), newVerifyCommand(), newCollectCommand(),
		newPublishCommand(), newDescribeCommand(), newUserCommand(), newKeyCommand(), newJobCommand(), newRecipeCommand(), newUploadCommand(), newWorkCommand(), newModerateCommand(), newCatalogCommand())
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

// logLevel is the value of --log-level.
type logLevel struct{ slog.LevelVar }

func (l *logLevel) String() string { return strings.ToLower(l.Level().String()) }
func (l *logLevel) Type() string   { return "level" }

func (l *logLevel) Set(name string) error {
	if l.UnmarshalText([]byte(name)) != nil {
		return errors.New("it is not debug, info, warn or error")
	}
	return nil
}

func newLogger(cmd *cobra.Command) *slog.Logger {
	level, _ := cmd.Flag("log-level").Value.(slog.Leveler)
	options := &slog.HandlerOptions{Level: level}
	if jsonOutput(cmd) {
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), options))
	}
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), options))
}

// version is the tag or commit that Go found when it built the program.
func version() string {
	built := "v0.0.0-unknown"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		built = info.Main.Version
	}
	return built + " (" + runtime.Version() + ")"
}

var completionExamples = map[string]string{
	"bash":       "  source <(pressmark completion bash)",
	"zsh":        "  source <(pressmark completion zsh)",
	"fish":       "  pressmark completion fish | source",
	"powershell": "  pressmark completion powershell | Out-String | Invoke-Expression",
}

// addBuiltIns adds cobra's own commands now, to give them examples.
func addBuiltIns(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  pressmark help publish"
		case "completion":
			cmd.Example, cmd.RunE = completionExamples["bash"], showHelp
			for _, shell := range cmd.Commands() {
				shell.Example = completionExamples[shell.Name()]
			}
		}
	}
}
