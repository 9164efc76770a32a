-- The cluster that this database is a copy of. A change that is made outside the cluster deletes the
-- row, since the copy has then gone its own way.
CREATE TABLE membership (
    id         INTEGER PRIMARY KEY CHECK (id = 1),
    cluster    TEXT NOT NULL,
    cluster_id TEXT NOT NULL  -- tells apart clusters that have had the same name
) STRICT;
