-- The tables are the daemon's; read the views. Each file in this folder raises
-- PRAGMA user_version by one, and never changes once it is released.

CREATE TABLE controller (
    id                  INTEGER PRIMARY KEY CHECK (id = 1),
    uuid                TEXT NOT NULL,   -- names this database for as long as it lives
    network_name        TEXT NOT NULL,
    network_description TEXT NOT NULL,
    network_digest      INTEGER NOT NULL, -- of the network as it first was
    profile             TEXT NOT NULL    -- JSON, as in the YANG module lightpath-profile
) STRICT;

-- One row for each commit. Old ones are deleted, but never the last, which carries the counters.
CREATE TABLE log (
    last_event     INTEGER PRIMARY KEY,
    last_lightpath INTEGER NOT NULL,     -- so that no id is given twice
    time_ms        INTEGER NOT NULL,
    events         TEXT NOT NULL         -- JSON array of [lightpath or 0, name, kind, detail]
) STRICT;

CREATE TABLE node (
    id        INTEGER PRIMARY KEY,       -- from 0; one that was removed leaves a gap
    name      TEXT NOT NULL UNIQUE,
    latitude  REAL,
    longitude REAL
) STRICT;

CREATE TABLE link (
    id   INTEGER PRIMARY KEY,            -- from 0; one that was removed leaves a gap
    name TEXT NOT NULL UNIQUE
) STRICT;

CREATE TABLE fibre (
    id        INTEGER PRIMARY KEY,       -- 2 * link, and 2 * link + 1 unless the link is one-way
    link      INTEGER NOT NULL REFERENCES link CHECK (link = id / 2),
    from_node INTEGER NOT NULL REFERENCES node,
    to_node   INTEGER NOT NULL REFERENCES node,
    length_m  INTEGER NOT NULL,
    slots     INTEGER,                   -- NULL: as the profile says
    cores     INTEGER
) STRICT;

-- The parts of a fibre that differ from the profile. NULL: as the profile says.
CREATE TABLE section (
    fibre               INTEGER NOT NULL REFERENCES fibre,
    number              INTEGER NOT NULL,
    length_m            INTEGER NOT NULL,
    span_km             REAL,
    loss_db_km          REAL,
    extra_loss_db       REAL,
    dispersion_ps_nm_km REAL,
    gamma_per_w_km      REAL,
    noise_figure_db     REAL,
    launch_dbm_per_slot REAL,
    coupling_db_km      REAL,
    PRIMARY KEY (fibre, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE risk_group (
    link INTEGER NOT NULL REFERENCES link,
    name TEXT NOT NULL,
    UNIQUE (link, name)
) STRICT;

-- One row and no index, so that a change touches one page. The daemon keeps names unique and
-- slots apart, and checks both at each start.
CREATE TABLE lightpath (
    id                INTEGER PRIMARY KEY,
    name              TEXT,
    source            INTEGER NOT NULL REFERENCES node,
    destination       INTEGER NOT NULL REFERENCES node,
    gbps              REAL NOT NULL,
    bidirectional     INTEGER NOT NULL,
    algorithm         TEXT,              -- NULL: the request gave the route
    default_algorithm INTEGER NOT NULL,  -- the request named none
    created_ms        INTEGER NOT NULL,  -- since 1970, UTC
    constraints       TEXT,              -- JSON, with the fields of the API's Constraints
    note              TEXT,
    priority          INTEGER NOT NULL,
    protect           INTEGER NOT NULL,
    no_restore        INTEGER NOT NULL,
    failed            INTEGER NOT NULL,
    route             TEXT,              -- JSON array of fibre ids; NULL if it holds no spectrum
    modulation        TEXT,
    core              INTEGER,
    first_slot        INTEGER,
    slots             INTEGER,           -- without the guard
    backup_route      TEXT,              -- and the rest, likewise
    backup_modulation TEXT,
    backup_core       INTEGER,
    backup_first_slot INTEGER,
    backup_slots      INTEGER
) STRICT;

CREATE TABLE fault (
    kind TEXT NOT NULL,                  -- link, node or risk group
    name TEXT NOT NULL,
    PRIMARY KEY (kind, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE reservation (
    link       INTEGER NOT NULL REFERENCES link,
    core       INTEGER,                  -- NULL: every core
    first_slot INTEGER NOT NULL,
    slots      INTEGER NOT NULL,
    note       TEXT
) STRICT;

CREATE VIEW history AS
SELECT last_event - json_array_length(events) + 1 + event.key AS sequence, time_ms,
       nullif(event.value ->> 0, 0) AS lightpath, event.value ->> 1 AS name,
       event.value ->> 2 AS kind, event.value ->> 3 AS detail
FROM log, json_each(events) event;

CREATE VIEW settings AS
SELECT network_name                                              AS network,
       profile ->> '$."lightpath-profile:profile".name'          AS profile,
       profile ->> '$."lightpath-profile:profile".cores'         AS cores,
       profile ->> '$."lightpath-profile:profile".slots'         AS slots,
       profile ->> '$."lightpath-profile:profile"."guard-slots"' AS guard_slots,
       profile ->> '$."lightpath-profile:profile".qot'           AS qot
FROM controller;

CREATE VIEW fibres AS
SELECT fibre.id, link.name AS link, a.name AS from_node, b.name AS to_node,
       length_m / 1000.0 AS km,
       coalesce(fibre.cores, (SELECT cores FROM settings)) AS cores,
       coalesce(fibre.slots, (SELECT slots FROM settings)) AS slots
FROM fibre
JOIN link ON link.id = fibre.link
JOIN node a ON a.id = fibre.from_node
JOIN node b ON b.id = fibre.to_node;

CREATE VIEW lightpaths AS
SELECT p.id, p.name, a.name AS source, b.name AS destination, p.gbps, p.bidirectional,
       iif(p.failed, 'failed', 'active') AS state,
       a.name || (SELECT group_concat(' > ' || (SELECT to_node FROM fibres WHERE id = hop.value), '')
                  FROM json_each(p.route) hop) AS route,
       (SELECT sum((SELECT length_m FROM fibre WHERE id = hop.value)) / 1000.0
        FROM json_each(p.route) hop) AS km,
       p.modulation, p.core, p.first_slot, p.slots, p.algorithm,
       datetime(p.created_ms / 1000, 'unixepoch') AS created
FROM lightpath p
JOIN node a ON a.id = p.source
JOIN node b ON b.id = p.destination;

-- What each lightpath holds on each fibre. The last slot is that of the guard.
CREATE VIEW spectrum AS
SELECT f.id AS fibre, f.link, f.from_node, f.to_node, p.core, p.first_slot,
       p.first_slot + p.slots + (SELECT guard_slots FROM settings) - 1 AS last_slot,
       p.id AS lightpath, p.name, p.backup
FROM (SELECT id, name, bidirectional, route, core, first_slot, slots, 0 AS backup FROM lightpath
      UNION ALL
      SELECT id, name, bidirectional, backup_route, backup_core, backup_first_slot, backup_slots, 1
      FROM lightpath) p
CROSS JOIN json_each(p.route) hop
CROSS JOIN (SELECT 0 AS back UNION ALL SELECT 1) ON back <= p.bidirectional
CROSS JOIN fibres f ON f.id = hop.value + back * (1 - 2 * (hop.value % 2));

CREATE VIEW occupancy AS
SELECT f.link, f.from_node, f.to_node, f.km,
       coalesce(used.lightpaths, 0) AS lightpaths,
       coalesce(used.slots, 0) AS used_slots,
       f.cores * f.slots AS total_slots,
       round(100.0 * coalesce(used.slots, 0) / (f.cores * f.slots), 1) AS percent
FROM fibres f
LEFT JOIN (SELECT fibre, count(*) AS lightpaths, sum(last_slot - first_slot + 1) AS slots
           FROM spectrum GROUP BY fibre) used ON used.fibre = f.id;
