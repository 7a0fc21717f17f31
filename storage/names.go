package storage

import (
	"fmt"
	"strconv"
	"strings"
)

// The files of a folder. One with the suffix partial is being written, and counts only once it is renamed.
const (
	formatName     = "simdsrv.format"
	lockName       = "simdsrv.lock"
	checkpointName = "checkpoint"
	logSuffix      = ".log"
	dataSuffix     = ".data"
	partial        = ".partial"
)

// formatLine is all that the file formatName holds.
const formatLine = "simdsrv data folder, format %d\n"

func logName(number uint64) string { return numbered(number, logSuffix) }

func dataName(number uint64) string { return numbered(number, dataSuffix) }

func numbered(number uint64, suffix string) string { return fmt.Sprintf("%08d%s", number, suffix) }

// numberOf returns the number in a file's name, or zero if it is not of the kind that the suffix stands for.
func numberOf(name, suffix string) uint64 {
	number, err := strconv.ParseUint(strings.TrimSuffix(name, suffix), 10, 64)
	if err != nil || name != numbered(number, suffix) {
		return 0
	}
	return number
}

func isPartial(name string) bool {
	whole, ok := strings.CutSuffix(name, partial)
	return ok && (whole == checkpointName || numberOf(whole, logSuffix) != 0)
}
