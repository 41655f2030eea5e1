-- A journal is nearly all positions and readings, so the few entries that people read have indexes of their own.
CREATE INDEX journal_alarms ON journal (campaign, seq) WHERE kind = 'alarm';
CREATE INDEX journal_logbook ON journal (campaign, seq) WHERE kind = 'log';
CREATE INDEX journal_actions ON journal (campaign, seq) WHERE id LIKE 'control/%' AND kind <> 'revisions';

-- Replay looks up what had arrived by a given time.
CREATE INDEX journal_by_arrival ON journal (campaign, received_at);

CREATE TABLE webhooks (
  campaign text PRIMARY KEY REFERENCES campaigns,
  url text NOT NULL,
  -- The journal position up to which alarms have been posted.
  delivered bigint NOT NULL,
  -- Until then one replica is posting, or a failure is being waited out.
  busy_until timestamptz NOT NULL DEFAULT now(),
  failure text
);
