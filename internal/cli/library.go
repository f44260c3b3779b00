package cli

import (
	"github.com/spf13/pflag"

	"pressmark/internal/app"
)

func addLibraryFlags(*pflag.FlagSet, *app.LibraryConfig) {}
