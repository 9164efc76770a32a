-- When the daemon tears the lightpath down, since 1970, UTC. 0 for never.
ALTER TABLE lightpath ADD COLUMN expires_ms INTEGER NOT NULL DEFAULT 0;

CREATE VIEW leases AS
SELECT id AS lightpath, name, datetime(expires_ms / 1000, 'unixepoch') AS expires
FROM lightpath WHERE expires_ms != 0;
