-- The parts of a GNPy network, as JSON, for the QoT model equipment. NULL if there are none.
ALTER TABLE controller ADD COLUMN equipment TEXT;
ALTER TABLE node ADD COLUMN roadm TEXT;
ALTER TABLE fibre ADD COLUMN elements TEXT;

-- NULL: as the profile says.
ALTER TABLE node ADD COLUMN transceivers INTEGER;
ALTER TABLE node ADD COLUMN regenerators INTEGER;

-- The names of its bands, with spaces between. NULL: all.
ALTER TABLE link ADD COLUMN bands TEXT;

ALTER TABLE lightpath ADD COLUMN regenerate INTEGER NOT NULL DEFAULT 0;

-- NULL for a path of one segment in whole slots. Otherwise a JSON array of all its segments, each
-- with hops, modulation, core, first_slot, slots and shifted. Then `route` is the whole way, and the
-- other columns are those of the first segment.
ALTER TABLE lightpath ADD COLUMN segments TEXT;
ALTER TABLE lightpath ADD COLUMN backup_segments TEXT;

-- Each segment of each path. One that is shifted lies half a slot higher than its slots say.
CREATE VIEW segments AS
WITH path AS (
    SELECT id, name, bidirectional, 0 AS backup, route, modulation, core, first_slot, slots, segments
    FROM lightpath WHERE route IS NOT NULL
    UNION ALL
    SELECT id, name, bidirectional, 1, backup_route, backup_modulation, backup_core,
           backup_first_slot, backup_slots, backup_segments
    FROM lightpath WHERE backup_route IS NOT NULL)
SELECT id AS lightpath, name, backup, 0 AS number, bidirectional, route, modulation, core,
       first_slot, slots, 0 AS shifted
FROM path WHERE segments IS NULL
UNION ALL
SELECT lightpath, name, backup, number, bidirectional,
       (SELECT json_group_array(hop.value) FROM json_each(route) hop
        WHERE hop.key >= end_hop - (part ->> 'hops') AND hop.key < end_hop),
       part ->> 'modulation', part ->> 'core', part ->> 'first_slot', part ->> 'slots',
       part ->> 'shifted'
FROM (SELECT path.id AS lightpath, name, backup, each.key AS number, bidirectional, route,
             each.value AS part,
             sum(each.value ->> 'hops') OVER (PARTITION BY path.id, backup ORDER BY each.key)
                 AS end_hop
      FROM path, json_each(segments) each);

DROP VIEW occupancy;
DROP VIEW spectrum;

-- What each lightpath holds on each fibre. The last slot is that of the guard.
CREATE VIEW spectrum AS
SELECT f.id AS fibre, f.link, f.from_node, f.to_node, p.core, p.first_slot,
       p.first_slot + p.slots + p.shifted + (SELECT guard_slots FROM settings) - 1 AS last_slot,
       p.lightpath, p.name, p.backup
FROM segments p
CROSS JOIN json_each(p.route) hop
CROSS JOIN (SELECT 0 AS back UNION ALL SELECT 1) ON back <= p.bidirectional
CROSS JOIN fibres f ON f.id = hop.value + back * (1 - 2 * (hop.value % 2));

-- The bands of each link, under a profile that has bands.
CREATE VIEW bands AS
SELECT link.name AS link, band.name, first_slot, slots
FROM link, (SELECT value ->> 'name' AS name,
                   CAST(round(80 * ((value ->> 'low-thz') - start_thz)) AS INTEGER) AS first_slot,
                   CAST(round(80 * ((value ->> 'high-thz') - (value ->> 'low-thz'))) AS INTEGER)
                       AS slots
            FROM (SELECT profile -> '$."lightpath-profile:profile".band' AS list,
                         profile ->> '$."lightpath-profile:profile"."start-thz"' AS start_thz
                  FROM controller), json_each(list)) band
WHERE link.bands IS NULL OR instr(lower(' ' || link.bands || ' '), lower(' ' || band.name || ' '));

-- The used slots are those of lightpaths, backups and reservations, with the guards.
CREATE VIEW occupancy AS
SELECT link, from_node, to_node, km, lightpaths, lit + reserved AS used_slots, total_slots,
       round(100.0 * (lit + reserved) / total_slots, 1) AS percent, reserved AS reserved_slots
FROM (SELECT f.link, f.from_node, f.to_node, f.km,
             f.cores * coalesce((SELECT sum(max(0, min(b.slots, f.slots - b.first_slot)))
                                 FROM bands b WHERE b.link = f.link), f.slots) AS total_slots,
             coalesce(used.lightpaths, 0) AS lightpaths, coalesce(used.slots, 0) AS lit,
             coalesce(aside.on_one_core + aside.on_every_core * f.cores, 0) AS reserved
      FROM fibres f
      LEFT JOIN (SELECT fibre, count(*) AS lightpaths, sum(last_slot - first_slot + 1) AS slots
                 FROM spectrum GROUP BY fibre) used ON used.fibre = f.id
      LEFT JOIN (SELECT link, sum(iif(core IS NULL, 0, slots)) AS on_one_core,
                        sum(iif(core IS NULL, slots, 0)) AS on_every_core
                 FROM reservation GROUP BY link) aside ON aside.link = f.id / 2);
