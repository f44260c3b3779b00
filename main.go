// Pressmark publishes, bakes, archives and serves books.
package main

import (
	"os"

	"pressmark/internal/cli"
)

func main() { os.Exit(cli.Main()) }
