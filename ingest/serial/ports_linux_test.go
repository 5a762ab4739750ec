package serial

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestPortsFromSysfs(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	create := func(name string, write func(path string) error) {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), write(path)); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range map[string]string{
		"sys/class/tty/tty1/dev": "4:1", "sys/class/tty/rfcomm0/dev": "216:0",
		"sys/class/tty/ttyS0/type": "4", "sys/class/tty/ttyS1/type": "0", "sys/devices/pnp0/00:04/id": "PNP0501",
		"sys/devices/1-2/idVendor": "0403", "sys/devices/1-2/manufacturer": "FTDI", "sys/devices/1-2/product": "FT232R",
		"sys/devices/1-2/1-2:1.0/ttyUSB0/port_number": "0",
	} {
		create(name, func(path string) error { return os.WriteFile(path, []byte(text+"\n"), 0o600) })
	}
	for name, target := range map[string]string{
		"sys/class/tty/ttyS0/device": "../../../devices/pnp0/00:04", "sys/class/tty/ttyS1/device": "../../../devices/pnp0/00:04",
		"sys/class/tty/ttyUSB0/device":    "../../../devices/1-2/1-2:1.0/ttyUSB0",
		"dev/serial/by-id/usb-FTDI-port0": "../../ttyUSB0",
	} {
		create(name, func(path string) error { return os.Symlink(target, path) })
	}
	got, err := portsUnder(root)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]Port{
		{Name: "/dev/rfcomm0", Description: "Bluetooth"},
		{Name: "/dev/ttyS0"},
		{Name: "/dev/ttyUSB0", StableName: "/dev/serial/by-id/usb-FTDI-port0", Description: "FTDI FT232R"},
	}, got); diff != "" {
		t.Error(diff)
	}
}
