-- The last state in which an inbox found a file's content to be in the archive.
-- A file that is still in that state need not be read again.
CREATE TABLE queue.inbox_files (
    place    bytea  PRIMARY KEY, -- SHA-256 of its full path
    size     bigint NOT NULL,
    modified bigint NOT NULL,    -- Unix nanoseconds
    changed  bigint NOT NULL
);

-- Finds the unfinished copies of a file.
CREATE INDEX arrivals_inbox_name ON archive.arrivals (name) WHERE channel = 'inbox';
