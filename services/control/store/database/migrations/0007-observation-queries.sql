-- The ordinal breaks ties, so that an export can page through a platform by time.
DROP INDEX observations_by_time;
CREATE INDEX observations_by_time ON observations (campaign, platform, time, ordinal);

-- Every ordinal is positive. The condition keeps this index from queries that do not page by ordinal: lacking
-- statistics, the planner took it for the one above, and read all of a platform's rows for each new batch.
DROP INDEX observations_by_platform;
CREATE INDEX observations_by_platform ON observations (campaign, platform, ordinal) WHERE ordinal > 0;

-- Bands of latitude 111 m high, by longitude. It finds a small box as an R-tree would, and is far cheaper to keep up.
CREATE INDEX observations_by_place ON observations (campaign, (floor(lat * 1000)::integer), lon);

-- What each platform has measured, so that nothing need scan the observations to list it.
-- The extents only grow: a withdrawn reading lowers the count alone.
CREATE TABLE series (
  campaign text NOT NULL,
  platform text NOT NULL,
  variable text NOT NULL,
  count bigint NOT NULL,
  first_time timestamptz NOT NULL,
  last_time timestamptz NOT NULL,
  min_depth double precision NOT NULL,
  max_depth double precision NOT NULL,
  PRIMARY KEY (campaign, platform, variable)
);
-- A reading without values counts under the variable ''.
INSERT INTO series
SELECT campaign, platform, coalesce(variable, ''), count(*), min(time), max(time), min(depth), max(depth)
FROM observations LEFT JOIN LATERAL jsonb_object_keys("values") AS variable ON true
GROUP BY 1, 2, 3;

-- A staged batch is read once, so compressing it only costs time.
ALTER TABLE import_batches ALTER COLUMN readings SET STORAGE EXTERNAL;
