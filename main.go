// Pressmark publishes, bakes, archives and serves books.
package main

import (
	"os"

	"pressmark/app"
)

func main() { os.Exit(app.Main()) }
