-- An id that no other run has, for its marks in the cloud. Earlier runs have only their names there.
ALTER TABLE runs ADD COLUMN unique_id TEXT NOT NULL DEFAULT '';

-- A job's first failure, from the moment that it is seen. No later verdict replaces it.
ALTER TABLE jobs ADD COLUMN failure_status TEXT;
ALTER TABLE jobs ADD COLUMN failure_reason TEXT;

-- Attempts that were taken from a silent worker. Its archive may hold a failure that the store never heard of.
CREATE TABLE lost_attempts (
    run TEXT NOT NULL,
    job INTEGER NOT NULL,
    attempt INTEGER NOT NULL,
    place TEXT NOT NULL,
    directory TEXT NOT NULL,
    lost_at BIGINT NOT NULL,
    checked BOOLEAN NOT NULL,
    PRIMARY KEY (run, job, attempt)
);
CREATE INDEX lost_attempts_unchecked ON lost_attempts (place) WHERE NOT checked;

-- The cloud projects in which a worker may have resources. Format 1 did not record the project, so that may be empty.
-- cleaned_at is when another worker first deleted what a lost one had left there.
CREATE TABLE worker_clouds (
    holder TEXT NOT NULL,
    project TEXT NOT NULL,
    cleaned_at BIGINT,
    PRIMARY KEY (holder, project)
);
INSERT INTO worker_clouds (holder, project)
    SELECT SUBSTR(name, LENGTH(name) - 7), '' FROM orphans
    UNION SELECT holder, '' FROM queue WHERE holder IS NOT NULL AND kind LIKE '%"machine_type":"openstack"%';
DROP TABLE orphans;
