import type { Records, Row } from '../data-file.js';
import { ID_COLUMN } from '../export/columns.js';
import { exportedRecords, isExportLayout } from '../export/exported-records.js';
import { named, type Range } from './dataset.js';
import type { OpenDataset } from './open-dataset.js';
import { indicesAlong } from './instances.js';
import { toUnixTime } from './slab.js';
import { platformsByRow } from './trajectory-names.js';
import { unpack } from './unpack.js';

const BLOCK = 65_536;

/** Undefined unless the file is one of our exports. It is read a block at a time. */
export function exportedTrajectories(file: OpenDataset): Records | undefined {
  const ids = file.texts?.find(({ name }) => name === ID_COLUMN);
  const time = named(file, 'time');
  const along = file.variables.filter(({ dimensions }) => dimensions.join() === time?.dimensions.join());
  const headings = along.map(({ name }) => name);
  if (!ids || !time || !isExportLayout([...headings, ID_COLUMN])) return undefined;

  return exportedRecords(headings, function* (wanted): Generator<Row> {
    const [total] = time.shape;
    const [platformOf, toSeconds] = [platformsByRow(file, indicesAlong(file, time)), toUnixTime(file, time)];
    for (let start = 0; start < total; start += BLOCK) {
      const range: Range = [start, Math.min(BLOCK, total - start)];
      const [times, ...others] = wanted.map((name) => unpack(along[headings.indexOf(name)], [range]));
      for (const [k, id] of ids.read(range).entries()) {
        const values = [toSeconds(times[k]), ...others.map((column) => column[k])];
        yield { line: start + k + 1, values, id: decodeURIComponent(id), platform: platformOf(start + k) };
      }
    }
  });
}
