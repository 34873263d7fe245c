-- Times are milliseconds since 1970. Each Backend has its own words for what is in braces.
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
    email TEXT,
    reported BOOLEAN NOT NULL DEFAULT TRUE,
    upload_to TEXT,
    upload_private BOOLEAN NOT NULL DEFAULT FALSE,
    uploaded TEXT
);
CREATE INDEX runs_by_start ON runs (started_at);
CREATE INDEX runs_by_suite ON runs (suite, started_at);
CREATE INDEX runs_unreported ON runs (name) WHERE NOT reported;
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
    -- The host and home that have its files, and for a worker's job where they are.
    place TEXT NOT NULL DEFAULT '',
    directory TEXT,
    PRIMARY KEY (run, id)
);

CREATE INDEX jobs_by_description ON jobs ${hash} (description);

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
    id ${serial},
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

-- A job stays here until it has its last verdict and has given back its machines.
CREATE TABLE queue (
    turn ${serial},
    run TEXT NOT NULL,
    job INTEGER NOT NULL,
    tube TEXT NOT NULL,
    kind TEXT NOT NULL,
    priority INTEGER NOT NULL,
    expires_at BIGINT NOT NULL,
    retries INTEGER NOT NULL,
    holder TEXT,
    UNIQUE (run, job)
);
CREATE INDEX queue_heads ON queue (tube, kind, priority, turn) WHERE holder IS NULL;
CREATE INDEX queue_by_expiry ON queue (expires_at) WHERE holder IS NULL;
CREATE INDEX queue_held ON queue (holder) WHERE holder IS NOT NULL;

-- The empty tube stands for all.
CREATE TABLE pauses (
    tube TEXT PRIMARY KEY,
    until BIGINT NOT NULL
);

CREATE TABLE holders (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    tubes TEXT NOT NULL,
    seats INTEGER NOT NULL,
    lease BIGINT NOT NULL,
    started_at BIGINT NOT NULL,
    renewed_at BIGINT NOT NULL
);

CREATE TABLE orphans (
    name TEXT PRIMARY KEY
);

CREATE TABLE hosts (
    name TEXT PRIMARY KEY,
    target TEXT NOT NULL DEFAULT '',
    host_key TEXT,
    machine_type TEXT NOT NULL DEFAULT '',
    os_type TEXT NOT NULL DEFAULT '',
    os_version TEXT NOT NULL DEFAULT '',
    arch TEXT NOT NULL DEFAULT '',
    labels TEXT NOT NULL DEFAULT '[]',
    up BOOLEAN NOT NULL DEFAULT TRUE,
    description TEXT NOT NULL DEFAULT '',
    vm_host TEXT,
    mac TEXT,
    locked_by TEXT,
    locked_since BIGINT,
    holder TEXT,
    fence BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE tokens (
    digest TEXT PRIMARY KEY,
    owner TEXT NOT NULL
);

CREATE TABLE peers (
    place TEXT PRIMARY KEY,
    url TEXT NOT NULL,
    token TEXT NOT NULL
);

-- The last transaction of each thread, by which it can tell whether one that got no reply was committed.
CREATE TABLE commits (
    writer TEXT PRIMARY KEY,
    mark TEXT NOT NULL,
    at BIGINT NOT NULL
);
