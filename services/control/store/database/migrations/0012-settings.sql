-- What an admin has set for the whole installation.
CREATE TABLE settings (
  name text PRIMARY KEY,
  value jsonb NOT NULL
);
