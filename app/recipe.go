package app

import (
	"net/http"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func newRecipeCommand() *cobra.Command {
	return newGroup("recipe", "See and bring back the earlier texts of a running server's recipes",
		apiCommand{use: "history NAME", short: "List the versions of a recipe, from the one in use back", example: "recipe history textbook",
			method: http.MethodGet, path: "/recipes/%s/versions", columns: []string{"version", "saved", "by"}},
		apiCommand{use: "restore NAME VERSION", short: "Save an earlier text of a recipe as its next version", example: "recipe restore textbook 0",
			method: http.MethodPost, path: "/recipes/%s/versions", done: "brought back",
			body:  func(version string) object { return object{"restore": version} },
			flags: func(flags *pflag.FlagSet) { flags.Bool("rebake", false, "also bake its books again") }})
}
