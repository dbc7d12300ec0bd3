-- The application's own tables, beside those of the store.
CREATE TABLE customers (tenant TEXT PRIMARY KEY, strict_rules BOOLEAN NOT NULL);
-- Only a token's SHA-256 is kept. Deleting its row revokes it.
CREATE TABLE tokens (digest BLOB PRIMARY KEY, tenant TEXT NOT NULL REFERENCES customers, name TEXT NOT NULL);
CREATE TABLE sign_ins (tenant TEXT NOT NULL, user_id TEXT NOT NULL);
CREATE TABLE audit (tenant TEXT, actor TEXT, method TEXT, path TEXT, status INTEGER, detail TEXT, request TEXT);
