-- What a vehicle's clock read, in Unix seconds, where the time has been corrected.
ALTER TABLE observations ADD COLUMN stamp double precision;
ALTER TABLE fixes ADD COLUMN stamp double precision;
