package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pressmark/internal/app"
)

func addCatalogFlags(*pflag.FlagSet, *app.CatalogConfig) {}

func newCatalogCommand() *cobra.Command { return &cobra.Command{Use: "catalog"} }
