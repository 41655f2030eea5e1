import { isoTime } from '#lib/api/views';
import { nearLongitude } from '#lib/core/geo/earth';
import { escapeMarkup } from '../escape-markup.js';
import type { TimedPosition } from '#lib/core/geo/position-at';

export interface NamedTrack {
  name: string;
  pages: AsyncIterable<readonly TimedPosition[]>;
}

/** Okabe and Ito's, as KML's alpha, blue, green and red. */
const COLOURS = ['ff009fe6', 'ffe9b456', 'ff739e00', 'ff42e4f0', 'ffa779cc', 'ff005ed5'];

/** A folder for each track, with a line for each page of it, which a time slider can play. Altitude is −depth. */
export async function* tracksKml(title: string, tracks: readonly NamedTrack[]): AsyncGenerator<string> {
  const styles = COLOURS.map(
    (colour, k) =>
      `<Style id="track-${k}"><LineStyle><color>${colour}</color><width>2</width></LineStyle></Style>\n`,
  );
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>${escapeMarkup(title)}</name>\n${styles.join('')}`;
  for (const [k, { name, pages }] of tracks.entries()) {
    const label = `<name>${escapeMarkup(name)}</name>`;
    yield `<Folder>${label}\n`;
    let joint: readonly TimedPosition[] = [];
    for await (const page of pages) {
      const line = [...joint, ...page];
      joint = page.slice(-1);
      const span = `<TimeSpan><begin>${isoTime(line[0].time)}</begin><end>${isoTime(joint[0].time)}</end></TimeSpan>`;
      const coordinates = line
        .map(({ lat, lon, depth }) => `${nearLongitude(lon)},${lat},${-depth}`)
        .join(' ');
      // Held to the ground, since a globe hides whatever is under its sea.
      const kind = line.length > 1 ? 'LineString' : 'Point';
      yield `<Placemark>${label}${span}<styleUrl>#track-${k % COLOURS.length}</styleUrl><${kind}><coordinates>${coordinates}</coordinates></${kind}></Placemark>\n`;
    }
    yield '</Folder>\n';
  }
  yield '</Document></kml>\n';
}
