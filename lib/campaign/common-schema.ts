import { strictObject } from '#lib/schema/strict-object';
import { latitude, longitude, text } from '#lib/schema/values';

export const latLon = strictObject({ lat: latitude, lon: longitude });
export const file = text(1024).describe(
  'Relative to the campaign file; over REST, the name of an uploaded file',
);
