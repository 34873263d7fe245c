-- Times are milliseconds since 1970.
CREATE TABLE runs (
    name TEXT PRIMARY KEY,
    suite TEXT NOT NULL,
    branch TEXT NOT NULL,
    owner TEXT NOT NULL,
    archive TEXT NOT NULL,
    cloud TEXT NOT NULL,
    scope TEXT NOT NULL,
    teardown TEXT NOT NULL,
    key_file TEXT,
    jump_host TEXT,
    flags TEXT NOT NULL,
    process TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    ended_at BIGINT,
    status TEXT NOT NULL,
    -- Filled in when it ends.
    jobs_pass INTEGER,
    jobs_fail INTEGER,
    jobs_dead INTEGER,
    upload_to TEXT,
    upload_private BOOLEAN NOT NULL DEFAULT FALSE,
    uploaded TEXT
);
CREATE INDEX runs_by_start ON runs (started_at);
CREATE INDEX runs_by_suite ON runs (suite, started_at);
CREATE INDEX runs_unended ON runs (name) WHERE ended_at IS NULL;

CREATE TABLE jobs (
    run TEXT NOT NULL REFERENCES runs (name),
    id INTEGER NOT NULL,
    description TEXT NOT NULL,
    status TEXT NOT NULL,
    detail TEXT NOT NULL DEFAULT '',
    output TEXT NOT NULL DEFAULT '',
    waiting_at BIGINT,
    booting_at BIGINT,
    running_at BIGINT,
    cleaning_at BIGINT,
    duration BIGINT,
    attempt INTEGER NOT NULL DEFAULT 1,
    earlier TEXT NOT NULL DEFAULT '',
    cut_short BOOLEAN NOT NULL DEFAULT FALSE,
    closed_at BIGINT,
    PRIMARY KEY (run, id)
);

CREATE INDEX jobs_by_description ON jobs (description, closed_at);

-- Apart, since it is large and seldom read.
CREATE TABLE configs (
    run TEXT NOT NULL,
    job INTEGER NOT NULL,
    yaml TEXT NOT NULL,
    PRIMARY KEY (run, job)
);

CREATE TABLE machines (
    id TEXT NOT NULL,
    run TEXT NOT NULL,
    job INTEGER NOT NULL,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    login TEXT NOT NULL,
    host TEXT NOT NULL,
    port INTEGER NOT NULL,
    host_key TEXT,
    flavor TEXT NOT NULL,
    roles TEXT NOT NULL,
    volumes INTEGER NOT NULL,
    volume_size INTEGER NOT NULL,
    created_at BIGINT NOT NULL,
    destroyed_at BIGINT,
    PRIMARY KEY (run, job, id),
    FOREIGN KEY (run, job) REFERENCES jobs (run, id)
);
CREATE INDEX machines_up ON machines (id) WHERE destroyed_at IS NULL;
CREATE INDEX machines_up_by_job ON machines (run, job, position) WHERE destroyed_at IS NULL;

CREATE TABLE tasks (
    run TEXT NOT NULL,
    job INTEGER NOT NULL,
    number INTEGER NOT NULL,
    parent INTEGER NOT NULL,
    name TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    ended_at BIGINT,
    succeeded BOOLEAN,
    PRIMARY KEY (run, job, number),
    FOREIGN KEY (run, job) REFERENCES jobs (run, id)
);

CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    run TEXT NOT NULL,
    job INTEGER NOT NULL,
    at BIGINT NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX events_by_job ON events (run, job, id);

CREATE TABLE kills (
    run TEXT NOT NULL,
    job INTEGER NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (run, job)
);

CREATE TABLE quotas (
    run TEXT NOT NULL,
    position INTEGER NOT NULL,
    unit TEXT NOT NULL,
    used BIGINT NOT NULL,
    total BIGINT NOT NULL,
    PRIMARY KEY (run, position)
);

-- Only while an upload is incomplete.
CREATE TABLE sent_files (
    run TEXT NOT NULL,
    stamp TEXT NOT NULL,
    PRIMARY KEY (run, stamp)
);
