package app

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// size is a flag that counts bytes, written as 1048576, 1MiB or 1M.
type size struct{ bytes *int64 }

var sizeUnits = []string{"", "K", "M", "G", "T"}

func (s size) Set(text string) error {
	number := strings.TrimRight(text, "KMGTiBkmgtIb ")
	unit := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text[len(number):])), "B"), "I")
	n, err := strconv.ParseInt(number, 10, 64)
	for power, name := range sizeUnits {
		if err == nil && unit == name && n >= 0 && n <= math.MaxInt64>>(10*power) {
			*s.bytes = n << (10 * power)
			return nil
		}
	}
	return errors.New("write a size such as 65536, 512KiB or 2GiB")
}

func (s size) String() string {
	n, power := *s.bytes, 0
	for ; n > 0 && n%1024 == 0 && power < len(sizeUnits)-1; power++ {
		n /= 1024
	}
	if power == 0 {
		return strconv.FormatInt(n, 10)
	}
	return strconv.FormatInt(n, 10) + sizeUnits[power] + "iB"
}

func (size) Type() string { return "size" }

func roughSize(bytes int64) string {
	size, power := float64(bytes), 0
	for ; size >= 1024 && power < len(sizeUnits)-1; power++ {
		size /= 1024
	}
	if power == 0 {
		return fmt.Sprintf("%d bytes", bytes)
	}
	return fmt.Sprintf("%.1f %siB", size, sizeUnits[power])
}
