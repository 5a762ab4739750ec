package serial

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Ports lists the serial ports without opening any. The library's list opens
// the built-in ones, which resets their speed and can drop a call in progress.
func Ports() ([]Port, error) { return portsUnder("/") }

func portsUnder(root string) ([]Port, error) {
	class := filepath.Join(root, "sys/class/tty")
	terminals, err := os.ReadDir(class)
	if err != nil {
		return nil, fmt.Errorf("list serial ports: %w", err)
	}
	stable := stableNames(root)
	var ports []Port
	for _, terminal := range terminals {
		name := terminal.Name()
		device, err := filepath.EvalSymlinks(filepath.Join(class, name, "device"))
		virtual := err != nil && !strings.HasPrefix(name, "rfcomm")
		placeholder := attribute(filepath.Join(class, name), "type") == "0" // no UART was found there
		if !virtual && !placeholder {
			ports = append(ports, Port{Name: "/dev/" + name, StableName: stable[name], Description: describe(device)})
		}
	}
	return ports, nil
}

func stableNames(root string) map[string]string {
	const folder = "/dev/serial/by-id"
	names := map[string]string{}
	links, _ := os.ReadDir(filepath.Join(root, folder)) // it exists only while an adapter is plugged in
	for _, link := range links {
		if target, err := os.Readlink(filepath.Join(root, folder, link.Name())); err == nil {
			names[filepath.Base(target)] = filepath.Join(folder, link.Name())
		}
	}
	return names
}

// describe names the USB adapter that a device is part of, one or two folders up.
func describe(device string) string {
	if device == "" {
		return "Bluetooth"
	}
	for _, up := range []string{"..", "../.."} {
		if usb := filepath.Join(device, up); attribute(usb, "idVendor") != "" {
			return cmp.Or(strings.TrimSpace(attribute(usb, "manufacturer")+" "+attribute(usb, "product")), "USB adapter")
		}
	}
	return ""
}

// attribute returns a value from sysfs, or "" if the device has none.
func attribute(folder, name string) string {
	value, _ := os.ReadFile(filepath.Join(folder, name))
	return strings.TrimSpace(string(value))
}
