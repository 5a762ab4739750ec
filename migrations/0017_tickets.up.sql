-- A ticket follows a queued arrival to its results. It outlives its River job,
-- which is deleted a day after it ends.
CREATE TABLE queue.tickets (
    arrival_id  bigint PRIMARY KEY REFERENCES archive.arrivals,
    file_id     bigint NOT NULL REFERENCES archive.files,
    -- The hash of a submitter's name for the file. While it is held, the same
    -- bytes under the same name get this ticket again.
    claim       bytea,
    river_job   bigint NOT NULL,
    finished_at timestamptz,
    attempts    integer,
    -- NULL in a finished ticket means that the workers gave up.
    status      text CHECK (status IN ('ingested', 'duplicate', 'rejected')),
    message     text,
    -- Not jsonb, which refuses the NUL that a finding may quote.
    results     json
);
CREATE UNIQUE INDEX tickets_claim ON queue.tickets (claim, file_id) WHERE claim IS NOT NULL;
CREATE INDEX tickets_unsettled ON queue.tickets (arrival_id) WHERE status IS NULL;
