-- Migration 3 of River v0.51.2 (github.com/riverqueue/river), placed in schema queue.
--
-- This Source Code Form is subject to the terms of the Mozilla Public License,
-- v. 2.0. If a copy of the MPL was not distributed with this file, You can
-- obtain one at https://mozilla.org/MPL/2.0/.

ALTER TABLE queue.river_job ALTER COLUMN tags SET DEFAULT '{}';
UPDATE queue.river_job SET tags = '{}' WHERE tags IS NULL;
ALTER TABLE queue.river_job ALTER COLUMN tags SET NOT NULL;
