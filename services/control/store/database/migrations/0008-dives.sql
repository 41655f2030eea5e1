-- The dives of each platform's latest halocline.v1.TrackCorrection. Observations and fixes keep their positions.
CREATE TABLE dives (
  campaign text NOT NULL,
  platform text NOT NULL,
  began timestamptz NOT NULL,
  reckoned timestamptz NOT NULL,
  fixed timestamptz NOT NULL,
  lat double precision NOT NULL,
  lon double precision NOT NULL,
  metres double precision NOT NULL,
  fix_lat double precision NOT NULL,
  fix_lon double precision NOT NULL,
  lat_rate double precision NOT NULL,
  lon_rate double precision NOT NULL,
  PRIMARY KEY (campaign, platform, fixed)
);
