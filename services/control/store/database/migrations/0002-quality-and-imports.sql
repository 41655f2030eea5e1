-- What quality control found, as a list of halocline.v1.Finding. Null for readings stored before there was any.
ALTER TABLE observations ADD COLUMN findings jsonb;
CREATE INDEX observations_by_time ON observations (campaign, platform, time);

-- An import is staged here, where nothing else looks, and moves to the journal only once it is committed.
CREATE TABLE imports (
  id text PRIMARY KEY,
  campaign text NOT NULL REFERENCES campaigns,
  actor text NOT NULL,
  -- open, committed or done.
  state text NOT NULL DEFAULT 'open',
  stored integer NOT NULL DEFAULT 0,
  duplicates integer NOT NULL DEFAULT 0,
  suspect integer NOT NULL DEFAULT 0,
  failed integer NOT NULL DEFAULT 0,
  touched_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE import_batches (
  import_id text NOT NULL REFERENCES imports ON DELETE CASCADE,
  number integer NOT NULL,
  -- A halocline.v1.Readings, until it has moved.
  readings bytea,
  -- Then, the ordinals that its observations took: above the one, and up to the other.
  after_ordinal bigint,
  last_ordinal bigint,
  PRIMARY KEY (import_id, number)
);
CREATE INDEX import_batches_waiting ON import_batches (import_id, number) WHERE readings IS NOT NULL;
