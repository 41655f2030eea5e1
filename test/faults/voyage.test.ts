import { expect, it } from 'vitest';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { distance, pointBetween } from '#lib/core/geo/point';
import { trueFixes } from '#lib/fleet/events';
import { Event } from '#proto/events';
import { Teardown } from '#runtime/service/teardown';
import { listObservations } from '#services/control/archive/observations/observation-query';
import { defineCampaign } from '#services/control/operations/campaigns/define-campaign';
import { openDatabase } from '#services/control/store/database/database';
import { admit } from '#services/control/store/journal/ingest';
import { Journal } from '#services/control/store/journal/journal';
import { ORIGIN } from '#test/campaigns';
import { startDatabase } from '#test/database';
import { largestGap } from '#test/dense';
import { afterFile } from '#test/processes';
import { JournalModels } from '#services/model/journal-models';
import { expectEachOnce, expectNoPlanLateOrTwice, readingsOf } from './promises.js';
import { sail } from './voyage.js';
import { START } from './weather.js';

/** `npm run faults` runs 1,000. */
const [first, last] = (process.env.SEEDS ?? '0-4').split('-').map(Number);
/** These tempt a boat across a keep-out: by drift past a corner, and by a target that comes late. In 31 a slow clock is first heard by satellite.
 * In 164 a full-scale code comes beside another wild value. */
const HARD_SEEDS = process.env.SEEDS ? [] : [31, 35, 38, 164];

const { url } = await startDatabase();
const teardown = new Teardown();
afterFile(() => teardown.close());
const database = await openDatabase(url, teardown);

const isSafe = ({ east, north }) =>
  east >= 0 &&
  east <= 600 &&
  north >= 0 &&
  north <= 600 &&
  !(east > 250 && east < 350 && north > 250 && north < 350);

/** Gives control's real ingest every delivery of readings that the bus made, and reads back what it stored. */
async function storeInDatabase(campaign, ingested) {
  const journal = new Journal(database, { announce() {} });
  await defineCampaign(journal, campaign, { actor: 'test', simulated: true, mayReplace: false });
  const events = ingested.filter(({ body }) => body.$case === 'readings');
  for (let at = 0; at < events.length; at += 1000)
    await journal.write(campaign.name, (ledger, tx) => admit(ledger, tx, events.slice(at, at + 1000)));
  const rows = await listObservations(database, campaign.name, {}, 0, Infinity);
  return rows.sort((a, b) => a.time - b.time).map(({ id, quality }) => ({ id, findings: quality.findings }));
}

function mapOf(campaign, events) {
  const models = new JournalModels(campaign);
  for (const event of events) models.apply(event);
  const maps = campaign.fields.flatMap(({ name }) =>
    Object.values(models.fused(name).map()).flatMap((values) => [...values]),
  );
  models.release();
  return maps;
}

it.each([...Array.from({ length: last - first + 1 }, (_, k) => first + k), ...HARD_SEEDS])(
  'a faulty campaign keeps its promises, seed %i',
  async (seed) => {
    const voyage = await sail(seed);
    const { campaign, sea, shore, mishaps, calmFrom } = voyage;
    expect(readingsOf([...shore.spool.values()].map(({ event }) => event))).toEqual([]);

    const journalled = new Map(readingsOf(shore.journal).map((item) => [item.id, item]));
    const rows = await storeInDatabase(campaign, shore.ingested);
    const stored = rows.filter(({ id }) => !mishaps.wild.has(id)).map(({ id }) => journalled.get(id));
    expectEachOnce(voyage, stored);

    // Every wild value has failed, and the map below is made without them. No false fix is in a track or a budget.
    const wild = rows.filter(({ id }) => mishaps.wild.has(id));
    expect(Math.min(wild.length, mishaps.falseFixes)).toBeGreaterThan(0);
    expect(wild.filter(({ findings }) => !findings.some(({ flag }) => flag === 4))).toEqual([]);
    expect(shore.journal.flatMap(trueFixes).filter((fix) => geodesicDistance(fix, ORIGIN) > 5000)).toEqual(
      [],
    );
    for (const { vehicle, state } of shore.control.running.fleet.members.values())
      expect(state.travelled, state.name).toBeLessThan(1.25 * vehicle.speed * (calmFrom - START + 600));

    // A wrong clock misdates nothing, a full spool holds up no abort, and a rename loses hold of no vehicle.
    expect(stored.filter(({ time }) => time < START - 60 || time > calmFrom + 660)).toEqual([]);
    expect(shore.fullSpells.filter(({ isBoatLoose }) => isBoatLoose)).toEqual([]);
    expect(mishaps.lostHolds).toEqual([]);

    expectNoPlanLateOrTwice(voyage);

    // No leg leaves safe water, from where the vehicle really was. One that has drifted out must only come back.
    const leaves = (from, to) => {
      const safety = Array.from({ length: Math.ceil(distance(from, to)) + 1 }, (_, metre) =>
        isSafe(pointBetween(from, to, Math.min(1, metre / (distance(from, to) || 1)))),
      );
      return !safety.at(-1) || safety.lastIndexOf(false) > safety.indexOf(true);
    };
    // Told to surface, it does so wherever it is.
    const staysPut = ({ id, path }) =>
      shore.journal.some(({ body }) => body.command?.id === id && body.command.type === 'surface') &&
      path.every((point) => distance(point, path[0]) < 1);
    const astray = sea.taken.filter(({ path }) => path.slice(1).some((to, k) => leaves(path[k], to)));
    expect(astray.filter((plan) => !staysPut(plan))).toEqual([]);

    // The map is the one that the same readings give when they come in order.
    const inOrder = [Event.create({ body: { $case: 'readings', readings: { items: stored } } })];

    expect(largestGap(mapOf(campaign, shore.journal), mapOf(campaign, inOrder))).toBeLessThan(1e-8);

    // And the fleet did not keep these promises by lying still.
    // A command that was lost by satellite, or is not safe to send so, is waited for until it expires, which can outlast the calm.
    for (const { state } of shore.control.running.fleet.members.values()) {
      const isAwaited = state.open.some(
        ({ expiresAt, history, waiting }) =>
          expiresAt > calmFrom + 400 &&
          (history.some(({ link }) => link === 'iridium') || /by satellite it could/.test(waiting)),
      );
      expect(
        isAwaited || sea.taken.some(({ vehicle, time }) => vehicle === state.name && time > calmFrom),
        state.name,
      ).toBe(true);
    }
  },
);
