-- JSON, with the fields of the API's Placement: the route that a request gave, and what else it
-- fixed. NULL if an algorithm placed the lightpath.
ALTER TABLE lightpath ADD COLUMN placement TEXT;

-- Schema 1 did not keep what was given. All of the present place is taken for given, since that can
-- only keep a lightpath from moving.
UPDATE lightpath SET placement = json_object(
    'route', (SELECT json_group_array(name) FROM (
                  SELECT -1 AS hop, name FROM node WHERE id = lightpath.source
                  UNION ALL
                  SELECT hop.key, node.name FROM json_each(lightpath.route) hop
                  JOIN fibre ON fibre.id = hop.value
                  JOIN node ON node.id = fibre.to_node
                  ORDER BY 1)),
    'links', (SELECT json_group_array(name) FROM (
                  SELECT link.name FROM json_each(lightpath.route) hop
                  JOIN link ON link.id = hop.value / 2
                  ORDER BY hop.key)),
    'core', core, 'first_slot', first_slot, 'modulation', modulation)
WHERE algorithm IS NULL AND json_valid(route);

DROP VIEW occupancy;

-- The used slots are those of lightpaths, backups and reservations, with the guards.
CREATE VIEW occupancy AS
SELECT link, from_node, to_node, km, lightpaths, lit + reserved AS used_slots, total_slots,
       round(100.0 * (lit + reserved) / total_slots, 1) AS percent, reserved AS reserved_slots
FROM (SELECT f.link, f.from_node, f.to_node, f.km, f.cores * f.slots AS total_slots,
             coalesce(used.lightpaths, 0) AS lightpaths, coalesce(used.slots, 0) AS lit,
             coalesce(aside.on_one_core + aside.on_every_core * f.cores, 0) AS reserved
      FROM fibres f
      LEFT JOIN (SELECT fibre, count(*) AS lightpaths, sum(last_slot - first_slot + 1) AS slots
                 FROM spectrum GROUP BY fibre) used ON used.fibre = f.id
      LEFT JOIN (SELECT link, sum(iif(core IS NULL, 0, slots)) AS on_one_core,
                        sum(iif(core IS NULL, slots, 0)) AS on_every_core
                 FROM reservation GROUP BY link) aside ON aside.link = f.id / 2);
