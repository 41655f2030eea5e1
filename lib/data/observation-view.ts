import { isoTime, type ObservationView, type Page } from '#lib/api/views';
import { Phrase, TextWriter } from '#lib/core/bytes/text-writer';
import { flagsOf } from './quality/usable-values.js';
import type { Observation } from '#proto/events';

export function toObservationView(
  reading: Observation,
): ObservationView & Required<Omit<ObservationView, 'stamp'>> {
  const { id, platform, time: seconds, lat, lon, depth, values, quality, stamp } = reading;
  const [flags, findings] = [flagsOf(reading), quality?.findings ?? []];
  return {
    id,
    platform,
    time: isoTime(seconds),
    ...(stamp !== undefined && { stamp }),
    lat,
    lon,
    depth,
    values,
    flags,
    findings,
  };
}

const [FIRST_ID, ID, STAMP, LAT, LON, DEPTH] = [
  '{"id":',
  ',{"id":',
  ',"stamp":',
  ',"lat":',
  ',"lon":',
  ',"depth":',
].map((text) => new Phrase(text));
const QUOTE = new Phrase('"');

/** The text about the numbers of readings that have the same platform, variables and findings. */
interface Frame {
  platform: string;
  names: string[];
  beforeTime: Phrase;
  beforeValues: Phrase[];
  end: Phrase;
}

/** The JSON of a page of those views, written without making them. */
export function observationPage({ items, next }: Page<Observation>): Uint8Array {
  const json = new TextWriter(300 * items.length).text('{"items":[');
  const frames = new Map<Observation['quality'], Frame>();
  items.forEach((reading, k) => {
    const { id, time, stamp, lat, lon, depth, values, quality } = reading;
    let frame = frames.get(quality);
    if (!frame || !fits(frame, reading)) frames.set(quality, (frame = frameOf(reading)));
    json.phrase(k > 0 ? ID : FIRST_ID);
    if (/^[\w ./+~-]*$/.test(id)) json.phrase(QUOTE).text(id).phrase(QUOTE);
    else json.text(JSON.stringify(id));
    json.phrase(frame.beforeTime).text(isoTime(time)).phrase(QUOTE);
    if (stamp !== undefined) json.phrase(STAMP).number(stamp);
    json.phrase(LAT).number(lat).phrase(LON).number(lon).phrase(DEPTH).number(depth);
    let count = 0;
    for (const name in values) {
      json.phrase(frame.beforeValues[count++]);
      if (Number.isFinite(values[name])) json.number(values[name]);
      else json.text('null');
    }
    json.phrase(frame.end);
  });
  return json.text(`],"next":${JSON.stringify(next)}}`).finish();
}

function frameOf(reading: Observation): Frame {
  const { platform, values, flags, findings } = toObservationView(reading);
  const names = Object.keys(values);
  return {
    platform,
    names,
    beforeTime: new Phrase(`,"platform":${JSON.stringify(platform)},"time":"`),
    beforeValues: names.map(
      (name, k) => new Phrase(`${k > 0 ? ',' : ',"values":{'}${JSON.stringify(name)}:`),
    ),
    end: new Phrase(
      `${names.length > 0 ? '' : ',"values":{'}},${JSON.stringify({ flags, findings }).slice(1)}`,
    ),
  };
}

function fits(frame: Frame, { platform, values }: Observation): boolean {
  let count = 0;
  for (const name in values) if (frame.names[count++] !== name) return false;
  return count === frame.names.length && platform === frame.platform;
}
