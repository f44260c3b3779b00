package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"

	"github.com/spf13/cobra"

	"pressmark/commands/accounts"
	"pressmark/internal/app"
	"pressmark/internal/sample"
)

func newDemoCommand() *cobra.Command {
	cfg := app.Defaults()
	cfg.Data += "-demo"
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the server with a sample textbook",
		Long: `Demo is serve with a sample textbook, published through the real pipeline. It
has a data folder of its own, and takes a free port if the usual one is in use.`,
		Example: "  pressmark demo",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !cmd.Flags().Changed("listen") && inUse(cfg.Listen) {
				cfg.Listen = "127.0.0.1:0"
			}
			return serve(cmd, cfg, func(running app.Running) error {
				if err := publishSample(cmd, cfg.Storage, running.Local); err != nil {
					return fmt.Errorf("publish the sample: %w", err)
				}
				address := running.URL + "/contents/" + sample.TextbookID
				return report(cmd, map[string]string{"book": address}, "\nRead the sample textbook at "+address+"\nPress Ctrl-C to stop.\n")
			})
		},
	}
	addServerFlags(cmd.Flags(), &cfg)
	return cmd
}

func inUse(address string) bool {
	listener, err := net.Listen("tcp", address)
	if err == nil {
		listener.Close()
	}
	return err != nil
}

func publishSample(cmd *cobra.Command, storage app.Storage, server string) error {
	key, err := readKey(storage)
	if err != nil {
		return fmt.Errorf("%w; --renew-admin makes a new key", err)
	}
	p := publisher{client: client{server, key}, acceptAs: accounts.Admin, line: newProgress(cmd)}
	defer p.line.clear()
	if published, err := p.isPublished(cmd.Context(), sample.TextbookID); err != nil || published {
		return err
	}
	book, err := sample.Textbook()
	if err != nil {
		return err
	}
	result, err := p.publish(cmd.Context(), "sample textbook", uploadOf("textbook.epub", book))
	return errors.Join(err, result.failure())
}

func (p *publisher) isPublished(ctx context.Context, book string) (bool, error) {
	err := p.call(ctx, http.MethodGet, "/extras/"+book, nil, nil)
	if refused, ok := errors.AsType[statusError](err); ok && refused.status == http.StatusNotFound {
		return false, nil
	}
	return true, err
}
