package app

import (
	"github.com/spf13/cobra"
)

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
