/** Each format's file ending and media type. */
export const FORMATS = {
  json: ['json', 'application/json'],
  csv: ['csv', 'text/csv; charset=utf-8'],
  geojson: ['geojson', 'application/geo+json'],
  parquet: ['parquet', 'application/vnd.apache.parquet'],
  netcdf: ['nc', 'application/x-netcdf'],
  og1: ['nc', 'application/x-netcdf'],
  erddap: ['xml', 'application/xml'],
  geotiff: ['tif', 'image/tiff; application=geotiff'],
  kml: ['kml', 'application/vnd.google-earth.kml+xml'],
  html: ['html', 'text/html; charset=utf-8'],
} as const;

export type Format = keyof typeof FORMATS;
