-- Who made it: the interface, and the user if the interface knew one. NULL if that is not known.
ALTER TABLE lightpath ADD COLUMN origin TEXT;
ALTER TABLE lightpath ADD COLUMN creator TEXT;

-- JSON: what a TAPI client has written that has no place in the other columns.
ALTER TABLE lightpath ADD COLUMN tapi TEXT;

-- Release 0.1.0 kept that in the note, and knew TAPI's lightpaths by it.
UPDATE lightpath SET origin = 'tapi', tapi = note WHERE name IS NOT NULL AND note GLOB '{"tapi":*';
