package app

import (
	"errors"
	"log/slog"
	"strings"

	"github.com/spf13/cobra"
)

// logLevel is a flag.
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
