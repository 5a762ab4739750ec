//go:build !linux

package serial

import (
	"fmt"
	"slices"

	bugst "go.bug.st/serial"
)

// Ports lists the serial ports by name. The library's enumerator, which would
// describe them too, needs cgo on macOS.
func Ports() ([]Port, error) {
	names, err := bugst.GetPortsList()
	if err != nil {
		return nil, fmt.Errorf("list serial ports: %w", err)
	}
	var ports []Port
	for _, name := range slices.Sorted(slices.Values(names)) {
		ports = append(ports, Port{Name: name})
	}
	return ports, nil
}
