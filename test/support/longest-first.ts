import { BaseSequencer } from 'vitest/node';

/** A fresh clone has no times on record, and a long file that starts last keeps everyone waiting. */
const FIRST = [
  'test/cluster/stack',
  'test/browser/outages',
  'test/real-data/nidelva',
  'test/real-data/models',
  'test/browser/',
  'test/e2e/restart',
  'test/e2e/links',
  'test/e2e/alarms',
  'test/faults/',
  'test/studies/',
  'test/cluster/',
  'test/e2e/',
  'test/',
];

/** The unit tests come last, and fill the gaps. */
export class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ project, moduleId }) =>
      project.name === 'system' ? FIRST.findIndex((part) => moduleId.includes(part)) : FIRST.length;
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}
