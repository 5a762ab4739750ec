-- What reduction needs to judge a setup again: a reader's doubt on it, and the
-- collector's own check on the backsight. Misses are measured less expected.
ALTER TABLE survey.setups
    ADD doubt               text,
    ADD check_line          integer,
    ADD check_circle        float8,
    ADD check_angle_miss    float8,
    ADD check_distance_miss float8,
    ADD check_height_miss   float8;

-- What a record may say besides its readings: that the pointing was on face 2,
-- and the target's elevation. The doubt is a reader's.
ALTER TABLE survey.observations
    ADD reversed         boolean NOT NULL DEFAULT false,
    ADD target_elevation float8,
    ADD doubt            text;

COMMENT ON COLUMN report.observations.role IS 'shot, backsight, foresight (of a set), check or ignored.';
