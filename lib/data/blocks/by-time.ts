import { firstWhere } from '#lib/core/numerics/bisect';
import type { StoredObservation } from './block.js';
import type { Head } from './head.js';

type Place = Pick<StoredObservation, 'time' | 'ordinal'>;

const compare = (a: Place, b: Place): number => a.time - b.time || a.ordinal - b.ordinal;

/**
 * The readings of some blocks, by time and then by ordinal. Those that were stored in order pass straight through. When
 * more than `most` are waiting for earlier ones, the later half is left for another pass over the blocks.
 */
export async function* byTime(
  heads: readonly Head[],
  read: (heads: Head[]) => AsyncIterable<{ readings: StoredObservation[]; next: Head | undefined }>,
  most = 400_000,
): AsyncGenerator<StoredObservation[]> {
  const sorted = heads.toSorted((a, b) => a.first - b.first);
  for (let floor: Place | undefined = { time: -Infinity, ordinal: 0 }; floor;) {
    const from: Place = floor;
    let ceiling: Place | undefined;
    let waiting: StoredObservation[] = [];
    let earliest = Infinity;
    for await (const { readings, next } of read(sorted.filter(({ last }) => last >= from.time))) {
      for (const reading of readings) {
        if (compare(reading, from) < 0 || (ceiling && compare(reading, ceiling) >= 0)) continue;
        waiting.push(reading);
        earliest = Math.min(earliest, reading.time);
      }
      const until = next?.first ?? Infinity;
      if (earliest < until || waiting.length > most) {
        waiting.sort(compare);
        const ready = waiting.splice(
          0,
          firstWhere(waiting, ({ time }) => time >= until),
        );
        if (waiting.length > most) [ceiling, waiting] = [waiting[most >> 1], waiting.slice(0, most >> 1)];
        earliest = waiting.at(0)?.time ?? Infinity;
        if (ready.length > 0) yield ready;
      }
      if (ceiling && until > ceiling.time) break;
    }
    floor = ceiling;
  }
}
