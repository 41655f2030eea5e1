import { strictObject } from '#lib/schema/strict-object';
import { latitude, longitude } from '#lib/schema/values';

export { file, fileKeys, type FileReference } from '#lib/schema/file-keys';
export const latLon = strictObject({ lat: latitude, lon: longitude });
