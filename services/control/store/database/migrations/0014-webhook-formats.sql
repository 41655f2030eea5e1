ALTER TABLE webhooks
  -- Null to go by the address.
  ADD COLUMN format text,
  -- Alarms that it refused for good, and that were passed over.
  ADD COLUMN refusals integer NOT NULL DEFAULT 0,
  ADD COLUMN last_refusal text,
  -- While it refuses everything, the journal position after which it began to. A corrected address starts from there.
  ADD COLUMN missed_after bigint;
