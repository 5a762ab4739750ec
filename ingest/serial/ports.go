package serial

// Port is a serial port of this computer.
type Port struct {
	Name string `json:"port" table:"PORT"`
	// StableName stays the same when an adapter is plugged in again, if the
	// system gives it such a name.
	StableName  string `json:"stable_name" table:"STABLE NAME"`
	Description string `json:"description" table:"DESCRIPTION"`
}
