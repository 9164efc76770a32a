-- It is not moved for the sake of another lightpath, or to tidy the spectrum.
ALTER TABLE lightpath ADD COLUMN pinned INTEGER NOT NULL DEFAULT 0;
