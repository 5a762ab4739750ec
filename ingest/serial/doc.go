// Package serial takes transfers from survey instruments over a serial port,
// and sends files to them.
//
// Receiving and ingesting are kept apart by a spool on disk. Bytes are written
// there as they come, whatever the state of the database, and a transfer leaves
// the spool only once it is archived.
package serial
