-- A role for reporting tools, which can read schema report and nothing else.
--
-- A role belongs to the whole server. Another database may have made it, or be
-- making it at this moment, and this one's owner may not be allowed to. Then the
-- archive works without it, and this is called again when a login is set up.
CREATE PROCEDURE survey.admit_readers() LANGUAGE plpgsql AS $$
BEGIN
    IF to_regrole('fieldbook_reader') IS NULL THEN
        BEGIN
            CREATE ROLE fieldbook_reader NOLOGIN;
        EXCEPTION WHEN duplicate_object OR unique_violation THEN
            NULL;
        END;
    END IF;
    GRANT USAGE ON SCHEMA report TO fieldbook_reader;
    GRANT SELECT ON ALL TABLES IN SCHEMA report TO fieldbook_reader;
    -- For the views of later migrations.
    ALTER DEFAULT PRIVILEGES IN SCHEMA report GRANT SELECT ON TABLES TO fieldbook_reader;
    IF to_regnamespace('gis') IS NOT NULL THEN
        GRANT USAGE ON SCHEMA gis TO fieldbook_reader;
        GRANT SELECT ON ALL TABLES IN SCHEMA gis TO fieldbook_reader;
    END IF;
END
$$;

DO $$
BEGIN
    CALL survey.admit_readers();
EXCEPTION WHEN insufficient_privilege THEN
    RAISE NOTICE 'role fieldbook_reader was not made, since % may not create roles', current_user;
END
$$;
