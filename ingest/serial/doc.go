// Package serial takes transfers from survey instruments over a serial port,
// and sends files to them.
//
// Receiving and ingesting are kept apart by a spool on disk. Bytes are written
// there as they come, whatever the state of the database, and a transfer leaves
// the spool only once it is archived. One that the spool cannot take waits in
// memory for whichever of the two can.
package serial
