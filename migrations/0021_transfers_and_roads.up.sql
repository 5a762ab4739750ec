-- What a job's file proves about its transfer; NULL if it proves nothing.
ALTER TABLE survey.jobs ADD integrity text CHECK (integrity IN ('verified', 'damaged', 'cut-off'));

-- A stored job takes the finding that ends its transmission. Where findings
-- were only counted, their lines are unknown, and the job waits to be read again.
WITH endings AS (
    SELECT file_id, line, code, bool_or(repeats > 0) OVER (PARTITION BY file_id) AS counted
    FROM survey.findings
    WHERE code LIKE 'sdr-checksum-%' OR code = 'sdr-cut-off'
), outcomes AS (
    SELECT DISTINCT ON (j.id) j.id,
           CASE WHEN e.code = 'sdr-checksum-valid' THEN 'verified'
                WHEN e.code = 'sdr-checksum-mismatch' THEN 'damaged'
                WHEN e.code = 'sdr-cut-off' AND e.line <= j.last_line THEN 'cut-off' END AS integrity
    FROM survey.jobs j
    JOIN endings e ON e.file_id = j.file_id AND e.line > j.first_line AND e.counted IS NOT TRUE
    ORDER BY j.id, e.line
)
UPDATE survey.jobs j SET integrity = o.integrity FROM outcomes o WHERE o.id = j.id AND o.integrity IS NOT NULL;
