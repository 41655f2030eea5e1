import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parse } from 'yaml';

/** Its files are named by their whole paths, so that a changed copy can be kept elsewhere. */
export function readCampaign(file) {
  return parse(readFileSync(file, 'utf8'), (key, value) =>
    key === 'file' ? resolve(dirname(file), value) : value,
  );
}
