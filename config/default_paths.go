package config

import (
	"os"
	"path/filepath"
	"runtime"
)

// defaultFile returns where the configuration file is sought, or "" if the
// user has no home.
func defaultFile() string {
	dir, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "fieldbook", "config.yaml")
}

// defaultDataDir returns fieldbook's folder among the user's data, or "" if
// the user has no home.
func defaultDataDir() string {
	variable, belowHome := "XDG_DATA_HOME", ".local/share"
	switch runtime.GOOS {
	case "darwin":
		belowHome = "Library/Application Support"
	case "windows":
		// Not the roaming profile, which is copied between machines.
		variable, belowHome = "LocalAppData", "AppData/Local"
	}
	if dir := os.Getenv(variable); filepath.IsAbs(dir) {
		return filepath.Join(dir, "fieldbook")
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, filepath.FromSlash(belowHome), "fieldbook")
}
