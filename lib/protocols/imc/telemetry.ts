import type { Fix, Observation } from '#proto/events';
import { ANY_ENTITY, ENTITY_QUERY } from './constants.js';
import { fixFrom } from './estimated-state.js';
import type { Header } from './frame.js';
import type { Message } from './message.js';
import { type PlacedSample, ReadingJoiner } from './reading-joiner.js';
import { sampleId } from './sample-ids.js';

export interface Listener {
  fix(fix: Fix): void;
  reading(observation: Observation): void;
}

/** Seconds. Frames are never this far out of order. */
const SET_BACK = 10;

/** Turns one vehicle's IMC messages into fixes and positioned readings. */
export class Telemetry {
  readonly joiner = new ReadingJoiner((sample) => this.report(sample));
  /** Batteries and motors send Temperature too. The CTD is found by this label, or else by its sending Salinity. */
  ctdLabel = 'CTD';
  private labelled: number | undefined;
  private ctd: number | undefined;
  private lastSecond = NaN;

  constructor(
    private readonly platform: string,
    private readonly reporter: Listener,
    /** The quantity that a sensor's message carries. */
    private readonly quantityIn: (type: string) => string | undefined,
  ) {}

  /** A reading with no position is of no use to a model, but someone may yet want it. */
  keepUnplaced(reporter: { undecoded(bytes: Uint8Array, reason: string): void }): void {
    this.joiner.onUnplaced = (sample) => {
      const isSea = Object.keys(sample.values).some((quantity) => quantity !== 'temperature');
      if (isSea)
        reporter.undecoded(
          new TextEncoder().encode(`${JSON.stringify(sample)}\n`),
          'Readings with no position near them in time',
        );
    };
  }

  accept({ time, srcEntity }: Pick<Header, 'time' | 'srcEntity'>, { type, fields }: Message): void {
    switch (type) {
      case 'EstimatedState': {
        const fix = fixFrom(time, fields);
        if (!fix) return;
        if (time < this.lastSecond - SET_BACK) this.joiner.forgetAfter(time);
        // Readings are placed with every fix; the track needs only one a second. It goes first, to show the clock.
        if (Math.floor(time) !== this.lastSecond) this.reporter.fix(fix);
        this.lastSecond = Math.floor(time);
        this.joiner.addFix(fix);
        return;
      }
      case 'EntityList': {
        if (fields.op === ENTITY_QUERY) return;
        const entry = fields.list.split(';').find((pair) => pair.startsWith(`${this.ctdLabel}=`));
        this.labelled = entry === undefined ? undefined : Number(entry.slice(this.ctdLabel.length + 1));
        return;
      }
      default: {
        const quantity = this.quantityIn(type);
        if (!quantity || !('value' in fields)) return;
        if (type === 'Salinity') this.ctd = srcEntity;
        const isValid = Math.abs(fields.value) <= 1e15 && !(type === 'Salinity' && fields.value < 0);
        if (isValid) this.joiner.addValue(time, srcEntity, quantity, fields.value);
      }
    }
  }

  private report({ time, entity, values, lat, lon, depth }: PlacedSample): void {
    // A message by satellite names no entity, and someone chose to send it.
    if (entity !== (this.labelled ?? this.ctd) && entity !== ANY_ENTITY) delete values.temperature;
    if (Object.keys(values).length === 0) return;
    const id = sampleId(`${this.platform}/${time.toFixed(6)}/${entity}`, values);
    this.reporter.reading({ id, platform: this.platform, time, lat, lon, depth, values });
  }
}
