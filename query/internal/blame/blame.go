// Package blame marks the errors that are the fault of what was asked, and not
// of the archive.
package blame

import (
	"errors"
	"fmt"

	"fieldbook/survey/adjust"
)

// ErrBadRequest is wrapped by every error of this package.
var ErrBadRequest = errors.New("bad request")

// requestError is an ErrBadRequest that says only what is wrong.
type requestError string

func (e requestError) Error() string      { return string(e) }
func (requestError) Is(target error) bool { return target == ErrBadRequest }

// Request returns an ErrBadRequest with that message.
func Request(format string, args ...any) error { return requestError(fmt.Sprintf(format, args...)) }

// Unheld blames the request for a part of a network that has no held mark. It
// returns any other error as it is.
func Unheld(err error) error {
	if _, unheld := errors.AsType[*adjust.UnheldError](err); unheld {
		return Request("%v", err)
	}
	return err
}
