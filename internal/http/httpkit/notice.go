package httpkit

// Notice is a short page that an API's route shows to a browser.
type Notice struct {
	Status      int
	Title, Text string
	// Next, if set, is where the browser goes by itself. Link labels it, for a browser that does not.
	Next, Link string
	// Back is the work that the reader came from.
	Back string
}
