import { expect, it } from 'vitest';
import { JournalTrails } from './journal-trails.js';

it('drops a value that fails later, and restores one that is cleared', () => {
  const failed = { findings: [{ quantity: 'salinity', test: 'spike', flag: 4 }] };
  const reading = (time, quality) => ({
    id: `r${time}`,
    platform: 'auv',
    time,
    values: { salinity: time },
    quality,
  });
  const trails = new JournalTrails(1);
  trails.apply({
    body: { $case: 'readings', readings: { items: [reading(1), reading(2, failed)], replaces: [] } },
  });
  const changes = [{ reading: reading(1, failed) }, { reading: reading(2) }];
  trails.apply({ body: { $case: 'revisions', revisions: { changes } } });
  expect(trails.views()[0].readings.map(({ values }) => values)).toEqual([{}, { salinity: 2 }]);
});
