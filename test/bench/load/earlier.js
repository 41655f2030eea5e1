import { seededRandom } from '#lib/core/numerics/random';
import { Fix, Observation } from '#proto/events';
import { Teardown } from '#runtime/service/teardown';
import { openDatabase } from '#services/control/store/database/database';
import { Journal } from '#services/control/store/journal/journal';
import { readingAt, REPORT_EVERY } from './vehicle.js';

const REPORTS_PER_WRITE = 100;

/**
 * Writes what the fleet would have reported until now straight into the journals, while no service runs. That is all that
 * a restart reads, and takes a fraction of the time that the load would.
 */
export async function writeEarlier(databaseUrl, campaigns, events) {
  const teardown = new Teardown();
  const journal = new Journal(await openDatabase(databaseUrl, teardown), { announce() {} });
  const random = seededRandom('earlier');
  for (const campaign of campaigns) {
    const vehicles = await journal.read(campaign, ({ members }) => [...members.keys()]);
    const reports = Math.ceil(events / 2 / campaigns.length / vehicles.length);
    const start = Date.now() - (reports + 1000) * REPORT_EVERY;
    const report = (ledger, made, vehicle, phase) => {
      const items = [2, 1, 0].map((k) => {
        const milliseconds = start + made * REPORT_EVERY - 166 * k;
        const own = { id: `${vehicle}/earlier/${made}.${k}`, platform: vehicle, time: milliseconds / 1000 };
        return Observation.create({ ...readingAt(random, phase, milliseconds), ...own });
      });
      ledger.record(
        vehicle,
        'http',
        { $case: 'track', track: { fixes: [Fix.create(items[2])] } },
        items[2].time,
      );
      ledger.record(
        vehicle,
        'http',
        { $case: 'readings', readings: { items, replaces: [], source: '' } },
        items[2].time,
      );
    };
    for (let first = 0; first < reports; first += REPORTS_PER_WRITE)
      await journal.write(campaign, (ledger) => {
        for (let made = first; made < Math.min(reports, first + REPORTS_PER_WRITE); made++)
          vehicles.forEach((vehicle, k) => report(ledger, made, vehicle, k));
      });
    journal.forget(campaign);
  }
  await teardown.close();
}
