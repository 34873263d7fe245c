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

-- What a run tests. Earlier runs have neither, and are history only for each other.
ALTER TABLE runs ADD COLUMN project TEXT NOT NULL DEFAULT '';
ALTER TABLE runs ADD COLUMN revision TEXT NOT NULL DEFAULT '';

-- The random folder of a run in the default public container.
ALTER TABLE runs ADD COLUMN upload_folder TEXT;

-- JSON: the counts of a job's test cases, its failed cases, its telling lines and its metrics.
ALTER TABLE jobs ADD COLUMN findings TEXT NOT NULL DEFAULT '';

-- Each row has up to 1000 test cases as lines of JSON. Failed cases come first.
CREATE TABLE cases (
    run TEXT NOT NULL,
    job INTEGER NOT NULL,
    block INTEGER NOT NULL,
    lines TEXT NOT NULL,
    PRIMARY KEY (run, job, block)
);

ALTER TABLE tasks ADD COLUMN title TEXT NOT NULL DEFAULT '';
ALTER TABLE tasks ADD COLUMN log_offset BIGINT;

-- The key of a waiting job's sealed config, for a worker that has another home.
ALTER TABLE queue ADD COLUMN key_id TEXT NOT NULL DEFAULT '';
ALTER TABLE queue ADD COLUMN key_secret TEXT NOT NULL DEFAULT '';
CREATE INDEX queue_keys ON queue (key_id) WHERE key_id <> '';

-- A job that waits after a failure, and whether someone has let it go on.
ALTER TABLE jobs ADD COLUMN paused_until BIGINT;
ALTER TABLE jobs ADD COLUMN released BOOLEAN NOT NULL DEFAULT FALSE;

-- A row is one job's use of a machine. Its destroyed_at is also set when the machine passes to another job.
ALTER TABLE machines ADD COLUMN requested_at BIGINT;
ALTER TABLE machines ADD COLUMN reached_at BIGINT;
ALTER TABLE machines ADD COLUMN work_from BIGINT;
ALTER TABLE machines ADD COLUMN work_until BIGINT;
ALTER TABLE machines ADD COLUMN reused BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE machines ADD COLUMN idle_until BIGINT;
UPDATE machines SET
    requested_at = (SELECT booting_at FROM jobs WHERE run = machines.run AND id = machines.job AND booting_at <= machines.created_at),
    work_from = (SELECT running_at FROM jobs WHERE run = machines.run AND id = machines.job AND booting_at <= machines.created_at),
    work_until = COALESCE((SELECT cleaning_at FROM jobs WHERE run = machines.run AND id = machines.job AND booting_at <= machines.created_at), destroyed_at);

-- How the run's jobs were made from a suite, for --rerun --edited.
ALTER TABLE runs ADD COLUMN recipe TEXT;

-- A run whose jobs are the tries of 'loligo investigate'. It has a line in "tries" for each, and in "belief" for each commit.
CREATE TABLE investigations (
    run TEXT NOT NULL PRIMARY KEY,
    source_run TEXT NOT NULL,
    source_job INTEGER NOT NULL,
    bisect TEXT NOT NULL,
    repository TEXT NOT NULL,
    tries TEXT NOT NULL,
    report TEXT NOT NULL,
    belief TEXT NOT NULL,
    saved_at BIGINT NOT NULL
);
CREATE INDEX investigations_by_job ON investigations (source_run, source_job);
