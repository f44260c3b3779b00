//go:build !linux

package background

func lowerThread() {}
