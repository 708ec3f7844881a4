package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Duration is a flag such as 90s or 1h30m. A bare number is in seconds.
type Duration time.Duration

// UnmarshalText reads the flag.
func (d *Duration) UnmarshalText(text []byte) error {
	value, err := time.ParseDuration(string(text))
	if err != nil {
		value, err = time.ParseDuration(string(text) + "s")
	}
	if err != nil || value < 0 {
		return fmt.Errorf("%q is not a time such as 90s, 5m or 1h30m", text)
	}
	*d = Duration(value)
	return nil
}

// Size is a flag such as 512MiB or 8GB, in bytes.
type Size int64

// UnmarshalText reads the flag. A unit of one letter is binary, as in Slurm and ulimit.
func (s *Size) UnmarshalText(text []byte) error {
	lower := strings.ToLower(string(text))
	digits := strings.TrimRight(lower, "kmgtib ")
	value, err := strconv.ParseFloat(digits, 64)
	value *= bytesIn(strings.TrimSpace(lower[len(digits):]))
	if err != nil || !(value >= 1 && value < math.MaxInt64) {
		return fmt.Errorf("%q is not a size such as 512MiB or 8GiB", text)
	}
	*s = Size(value)
	return nil
}

// bytesIn returns the size of a unit, or 0 for one that is not known.
func bytesIn(unit string) float64 {
	if unit == "" || unit == "b" {
		return 1
	}
	power := float64(strings.IndexByte("kmgt", unit[0]) + 1)
	switch suffix := unit[1:]; {
	case power > 0 && (suffix == "" || suffix == "i" || suffix == "ib"):
		return math.Pow(1024, power)
	case power > 0 && suffix == "b":
		return math.Pow(1000, power)
	}
	return 0
}

// Tolerance is a flag between 0 and 1.
type Tolerance float64

// UnmarshalText reads the flag.
func (t *Tolerance) UnmarshalText(text []byte) error {
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(value > 0 && value < 1) {
		return fmt.Errorf("%q is not a number between 0 and 1, such as 1e-6", text)
	}
	*t = Tolerance(value)
	return nil
}

// Count is a flag that is a whole number from 0 up.
type Count int

// UnmarshalText reads the flag.
func (c *Count) UnmarshalText(text []byte) error {
	value, err := strconv.ParseUint(string(text), 10, 16)
	if err != nil {
		return fmt.Errorf("%q is not a whole number from 0 to %d", text, math.MaxUint16)
	}
	*c = Count(value)
	return nil
}
