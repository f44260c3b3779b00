// Package spool makes room on disk for data that is too large for memory.
package spool

import "os"

// File makes a file in dir that has no name, so nothing is left behind however
// the process ends.
func File(dir string) (*os.File, error) {
	file, err := os.CreateTemp(dir, "spool-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}
