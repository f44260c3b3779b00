package content

// Subjects lists the subjects that the CNX format accepts: first the six whose
// ids are 1 to 6, in that order, then the two that mark featured books.
func Subjects() []string {
	return []string{
		"Arts", "Business", "Humanities", "Mathematics and Statistics",
		"Science and Technology", "Social Sciences",
		"OpenStax Featured", "CNX Featured",
	}
}
