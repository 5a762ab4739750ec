package pg

// FileID identifies an archived file.
type FileID int64

// JobID identifies a job for good, through rebuilds and restores.
type JobID int64
