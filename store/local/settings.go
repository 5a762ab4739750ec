package local

const (
	settingsFile = "fieldbook.conf"

	generatedNote = "# fieldbook writes this file again at every start.\n"

	// settings suit bulk loads on a machine that has other work to do as well.
	// The just-in-time compiler costs more than it saves on the report views.
	settings = `# To change a setting, use ALTER SYSTEM.
cluster_name = 'fieldbook'
password_encryption = 'scram-sha-256'
shared_buffers = 256MB
wal_buffers = 16MB
max_wal_size = 2GB
checkpoint_timeout = 15min
work_mem = 16MB
maintenance_work_mem = 128MB
random_page_cost = 1.1
jit = off
log_checkpoints = off
log_parameter_max_length = 256
`

	durableSettings = `fsync = on
full_page_writes = on
synchronous_commit = on
`

	throwawaySettings = `fsync = off
full_page_writes = off
synchronous_commit = off
wal_init_zero = off
max_connections = 300
`

	// reportingAccess follows the owner's own rules, and the first match wins.
	reportingAccess = "host all " + owner + " all reject\n" +
		"host " + database + " all all scram-sha-256\n"
)

// configure writes the settings and access rules of the server about to start.
func (c *cluster) configure() error {
	port, err := c.savedPort()
	if err != nil {
		return err
	}
	if port != (tcpPort{}) {
		// Ingest must not stop because another program took the reporting port.
		if err := port.available(); err != nil {
			c.notify("Starting without the port for reporting tools: %v", err)
			port = tcpPort{}
		}
	}
	network, err := c.prepareNetwork(port)
	if err != nil {
		return err
	}
	safety := durableSettings
	if c.Throwaway {
		safety = throwawaySettings
	}
	if err := c.write(dataFolder+"/"+settingsFile, generatedNote+settings+safety+network); err != nil {
		return err
	}
	access := generatedNote + ownerAccess
	if port != (tcpPort{}) {
		access += reportingAccess
	}
	return c.write(dataFolder+"/pg_hba.conf", access)
}
