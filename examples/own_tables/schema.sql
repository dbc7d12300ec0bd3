-- The application's own tables. Columns that end in _key hold `sql::fold` of their namesake.

CREATE TABLE users (
    id          TEXT PRIMARY KEY DEFAULT (lower(hex(randomblob(16)))),
    tenant      TEXT NOT NULL,
    version     INTEGER NOT NULL DEFAULT 1,
    created     INTEGER NOT NULL DEFAULT (unixepoch()),
    modified    INTEGER NOT NULL DEFAULT (unixepoch()),
    external_id TEXT,
    login       TEXT NOT NULL,
    login_key   TEXT NOT NULL,
    email       TEXT,
    enabled     BOOLEAN,
    UNIQUE (tenant, login_key),
    UNIQUE (tenant, id)
);

CREATE TABLE groups (
    id          TEXT PRIMARY KEY DEFAULT (lower(hex(randomblob(16)))),
    tenant      TEXT NOT NULL,
    version     INTEGER NOT NULL DEFAULT 1,
    created     INTEGER NOT NULL DEFAULT (unixepoch()),
    modified    INTEGER NOT NULL DEFAULT (unixepoch()),
    external_id TEXT,
    name        TEXT NOT NULL,
    name_key    TEXT NOT NULL,
    UNIQUE (tenant, name_key)
);

CREATE TABLE memberships (
    group_id TEXT NOT NULL REFERENCES groups ON DELETE CASCADE,
    tenant   TEXT NOT NULL,
    user_id  TEXT NOT NULL,
    PRIMARY KEY (group_id, user_id),
    -- A group holds only users of its own tenant.
    FOREIGN KEY (tenant, user_id) REFERENCES users (tenant, id) ON DELETE CASCADE
);

CREATE INDEX memberships_by_user ON memberships (user_id);
CREATE INDEX users_by_email ON users (tenant, email COLLATE NOCASE);

CREATE TRIGGER leaving_changes_groups BEFORE DELETE ON users BEGIN
    UPDATE groups SET version = version + 1, modified = unixepoch()
    WHERE id IN (SELECT group_id FROM memberships WHERE user_id = OLD.id);
END;
