//go:build !unix

package disk

import (
	"errors"
	"os"
)

func lock(*os.File) error { return errors.New("a data folder needs a Unix system") }
