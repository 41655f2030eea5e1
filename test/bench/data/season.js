// Platforms that cross 4 km × 4 km at 1 Hz, stored 200 readings at a time.
export const [PLATFORMS, START] = [8, Date.UTC(2024, 5) / 1000];

function readings(size) {
  const wave = (period) =>
    `(2 * abs((second / (${period} + 37.0::float8 * p)) - floor(second / (${period} + 37.0::float8 * p)) - 0.5) - 0.5)`;
  return `(
    SELECT 'auv-' || p || '/' || second AS id, 'auv-' || p AS platform, to_timestamp(${START} + second) AS time,
      63.45 + 0.036 * ${wave(7001)} AS lat, 10.4 + 0.08 * ${wave(9973)} AS lon, 10 + 20 * ${wave(300)} AS depth,
      round(27e6 + 1e6 * sin(second / 90.0::float8)) / 1e6 AS salinity, round(9e6 + 1e6 * cos(second / 80.0::float8)) / 1e6 AS temperature
    FROM (SELECT k / 200 % ${PLATFORMS} AS p, k / ${200 * PLATFORMS} * 200 + k % 200 AS second
          FROM (SELECT generate_series(0, ${size - 1}) AS k) numbers) seconds) readings`;
}

/** Into the first release's tables. The indexes are built afterwards. */
export async function fill(sql, size) {
  const { rows } = await sql.query(
    `SELECT indexname, indexdef FROM pg_indexes WHERE indexname ~ '^observations_(by|in)_'`,
  );
  await sql.query(`
    BEGIN;
    SET LOCAL maintenance_work_mem = '512MB';
    ${rows.map(({ indexname }) => `DROP INDEX ${indexname};`).join('')}
    ALTER TABLE observations DROP CONSTRAINT observations_pkey;
    INSERT INTO observations (campaign, id, platform, time, lat, lon, depth, "values", findings)
    SELECT 'bench', id, platform, time, lat, lon, depth, jsonb_build_object('salinity', salinity, 'temperature', temperature), '[]'
    FROM ${readings(size)};
    ALTER TABLE observations ADD PRIMARY KEY (campaign, id);
    ${rows.map(({ indexdef }) => `${indexdef};`).join('')}
    INSERT INTO series
    SELECT 'bench', platform, variable, count, first, last, 0, 20
    FROM (SELECT platform, count(*), min(time) AS first, max(time) AS last FROM observations GROUP BY 1) totals,
      unnest(ARRAY['salinity', 'temperature']) AS variable;
    COMMIT`);
  await sql.query('VACUUM ANALYZE observations');
}

/** COPY out uses no index, so this has none. */
export async function fillPlain(sql, size) {
  await sql.query(`CREATE TABLE plain AS SELECT * FROM ${readings(size)}`);
  await sql.query('VACUUM plain');
}
