-- The model service's latest saved state. It can be deleted at any time: the journal rebuilds it.
CREATE TABLE snapshots (
  campaign text PRIMARY KEY REFERENCES campaigns,
  content bytea NOT NULL
);

CREATE INDEX journal_amendments ON journal (campaign, seq)
  WHERE kind IN ('definition', 'rejection', 'parameters', 'refit');
