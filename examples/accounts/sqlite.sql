-- AUTOINCREMENT, so that a deleted account's id never names another.
CREATE TABLE IF NOT EXISTS accounts (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    login       TEXT NOT NULL,
    email       TEXT,
    first_name  TEXT,
    last_name   TEXT,
    external_id TEXT,
    disabled    BOOLEAN NOT NULL DEFAULT FALSE,
    plan        TEXT NOT NULL DEFAULT 'free'
);
CREATE UNIQUE INDEX IF NOT EXISTS accounts_by_login ON accounts (login COLLATE NOCASE);

CREATE TABLE IF NOT EXISTS teams (
    id   INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL
);
CREATE UNIQUE INDEX IF NOT EXISTS teams_by_name ON teams (name COLLATE NOCASE);

CREATE TABLE IF NOT EXISTS team_accounts (
    team_id    INTEGER NOT NULL REFERENCES teams,
    account_id INTEGER NOT NULL REFERENCES accounts,
    PRIMARY KEY (team_id, account_id)
);
CREATE INDEX IF NOT EXISTS teams_by_account ON team_accounts (account_id);

CREATE TABLE IF NOT EXISTS sign_ins (
    account_id INTEGER NOT NULL REFERENCES accounts
);
CREATE INDEX IF NOT EXISTS sign_ins_by_account ON sign_ins (account_id);
