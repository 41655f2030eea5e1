-- A platform's readings, a few hundred to a row: see lib/data/blocks. Its blocks' ranges of ordinals do not overlap.
CREATE TABLE reading_blocks (
  first_ordinal bigint NOT NULL,
  last_ordinal bigint NOT NULL,
  -- Unix seconds.
  first_time double precision NOT NULL,
  last_time double precision NOT NULL,
  south double precision NOT NULL,
  north double precision NOT NULL,
  west double precision NOT NULL,
  east double precision NOT NULL,
  min_depth double precision NOT NULL,
  max_depth double precision NOT NULL,
  count integer NOT NULL,
  -- Bit n is set if a value has flag n.
  flags integer NOT NULL,
  campaign text NOT NULL,
  platform text NOT NULL,
  variables text[] NOT NULL,
  -- Around each part of its track. A track crosses few of the places that its whole extent holds.
  legs box[] NOT NULL,
  -- Statistics of the values, in all and by depth. Null in a small block, which is yet to be joined to others.
  totals bytea,
  profile bytea,
  ids text NOT NULL,
  content bytea NOT NULL,
  PRIMARY KEY (campaign, platform, last_ordinal)
);
-- Floats hardly compress, and trying would take longer than all else.
ALTER TABLE reading_blocks
  ALTER COLUMN totals SET STORAGE EXTERNAL,
  ALTER COLUMN profile SET STORAGE EXTERNAL,
  ALTER COLUMN ids SET STORAGE EXTERNAL,
  ALTER COLUMN content SET STORAGE EXTERNAL;
CREATE INDEX reading_blocks_in_order ON reading_blocks (campaign, first_ordinal, last_ordinal);
CREATE INDEX reading_blocks_by_end ON reading_blocks (campaign, last_ordinal);
CREATE INDEX reading_blocks_by_time ON reading_blocks (campaign, platform, last_time, first_time);
CREATE INDEX reading_blocks_by_place ON reading_blocks USING gist (box(point(west, south), point(east, north)));

-- An id with this key may be in the platform's block that has this ordinal: see lib/data/blocks/id-keys.ts.
CREATE TABLE reading_keys (
  key bigint NOT NULL,
  ordinal bigint NOT NULL,
  campaign text NOT NULL,
  platform text NOT NULL
);
CREATE INDEX reading_keys_by_key ON reading_keys (key);

-- Where there is no lz4, compressing the journal takes as long as all else that the database does with a reading.
DO $$
BEGIN
  IF (SELECT to_jsonb(a) ->> 'attcompression' FROM pg_attribute a WHERE attrelid = 'journal'::regclass AND attname = 'event')
    IS DISTINCT FROM 'l' THEN
    ALTER TABLE journal ALTER COLUMN event SET STORAGE EXTERNAL;
  END IF;
END $$;

-- pack-rows.ts moves these into blocks, and then drops the table. Under this name an earlier release cannot add to it.
ALTER TABLE observations RENAME TO unpacked_observations;
