-- The default method takes longer over a batch of readings than storing them does. Not every server has this one.
DO $$
BEGIN
  EXECUTE 'ALTER TABLE journal ALTER COLUMN event SET COMPRESSION lz4';
EXCEPTION WHEN feature_not_supported OR syntax_error THEN
  NULL;
END $$;
