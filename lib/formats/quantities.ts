/** The usual headings for each quantity, as `headingKey` reduces them. */
const SYNONYMS = new Map([
  ['lat', ['latitude', 'latdeg', 'latdd']],
  ['lon', ['longitude', 'long', 'lng', 'londeg', 'londd']],
  ['depth', ['depthm', 'depsm', 'deph']],
  ['salinity', ['sal', 'salt', 'psal', 'sal00', 'seawatersalinity', 'seawaterpracticalsalinity']],
  ['temperature', ['temp', 't090c', 'seawatertemperature']],
  ['chlorophyll', ['chl', 'chla', 'chlora', 'cphl']],
]);

export const USUAL_UNITS = new Map([
  ['salinity', 'PSU'],
  ['temperature', '°C'],
  ['chlorophyll', 'µg/l'],
  ['turbidity', 'NTU'],
]);

/** A heading without its unit, case and punctuation: `Latitude [degrees_north]` gives `latitude`. */
function headingKey(heading: string): string {
  return heading
    .normalize('NFKC')
    .replace(/[([].*/, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function isHeadingFor(quantity: string, heading: string): boolean {
  const [wanted, key] = [headingKey(quantity), headingKey(heading)];
  return key === wanted || (SYNONYMS.get(wanted)?.includes(key) ?? false);
}
