-- River's own migrator makes its tables here, before any later migration runs.
-- Numbers 11 to 16 stay unused: in format 1 they stood for River's versions 3 to 8.
CREATE SCHEMA queue;
COMMENT ON SCHEMA queue IS 'Work in hand: River''s tables, and a ticket for each queued file.';
