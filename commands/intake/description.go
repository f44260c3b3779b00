package intake

// Description is what the sender of an upload says about the work, as they typed it.
type Description struct {
	Authors                                       []string
	Summary, Publisher, Issued, DOI, ISBN, Series string
}
