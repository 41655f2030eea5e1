import { expect, it } from 'vitest';
import { CampaignRecord } from '#lib/fleet/campaign-record';
import { isOpen } from '#lib/fleet/commanding/commands';
import { FleetRecord } from '#lib/fleet/fleet-record';
import { packRecords, unpackFleet, unpackRecords } from '#runtime/journal/snapshots/records';
import { box, open } from '#test/campaigns';
import { expectEachOnce, expectNoPlanLateOrTwice, readingsOf } from './promises.js';
import { sail } from './voyage.js';

const [first, last] = (process.env.SEEDS ?? '1-2').split('-').map(Number);
const ISLAND = box(250, 250, 350, 350);
/** Per step: about every two minutes, and much sooner while a command waits, since that is when it can do harm. */
const CHANCE = { idle: 1 / 240, waiting: 1 / 40 };

/** Each is given the document and a number from 0 to 1. Only a keep-out can make a command unsafe. */
const EDITS = {
  alarm: (document, u) => (document.alarms = { battery: Math.round(20 + 20 * u) }),
  threshold: ({ fields }, u) => (fields.salinity.threshold = 27 + 2 * u),
  description: (document, u) => (document.description = `Draft ${u}.`),
  budget: ({ vehicles }, u) => (vehicles[Math.floor(3 * u)].budget = { distance: 20_000 + 1000 * u }),
  strategy: ({ vehicles }, u) => (vehicles[0].strategy = { name: u < 0.5 ? 'myopic' : 'lawnmower' }),
  keepOut: ({ area }, u) =>
    (area.keepOut = u < 0.4 ? [ISLAND] : [ISLAND, box(400 * u, 400, 400 * u + 120, 450)]),
};

/** Changes a setting now and then, and notes what became of the commands that were waiting. */
function meddler(changes) {
  return async (weather, shore) => {
    const fleet = shore.control.running?.catchUp();
    if (!fleet) return;
    const waiting = [...fleet.members.values()].flatMap(({ state }) =>
      state.open.filter(({ stage }) => stage === 'queued'),
    );
    if (!weather.chance(waiting.length > 0 ? CHANCE.waiting : CHANCE.idle)) return;
    const kind = Object.keys(EDITS)[Math.floor(Object.keys(EDITS).length * weather.uniform())];
    const document = JSON.parse(JSON.stringify(shore.campaign.document));
    EDITS[kind](document, weather.uniform());
    shore.redefine(await open(document));
    changes.push({ kind, waiting: waiting.length, ended: waiting.filter(({ stage }) => !isOpen(stage)) });
  };
}

function fold(records, events) {
  for (const event of events) {
    records.fleet.apply(event);
    records.rest?.apply(event, records.fleet);
  }
  return records;
}

/** It compares every field of every object, so it finds one that a snapshot lacks or that the fold keeps elsewhere. */
async function expectSnapshotsToServe(journal) {
  const blank = () => ({ fleet: new FleetRecord(), rest: new CampaignRecord() });
  const [whole, running] = [fold(blank(), journal), blank()];
  let chained = blank();
  for (const share of [0.1, 0.45, 0.8, 1]) {
    const [from, to] = [running.fleet.seq, Math.round(share * journal.length)];
    const snapshot = await packRecords(fold(running, journal.slice(from, to)));
    // Control's, then the gateway's and the planner's, and then one that was itself made from snapshots.
    expect(fold(await unpackRecords(snapshot), journal.slice(to))).toStrictEqual(whole);
    expect(fold({ fleet: await unpackFleet(snapshot) }, journal.slice(to)).fleet).toStrictEqual(whole.fleet);
    chained = await unpackRecords(await packRecords(fold(chained, journal.slice(from, to))));
  }
  expect(chained).toStrictEqual(whole);
}

it.each(Array.from({ length: last - first + 1 }, (_, k) => first + k))(
  'settings change at random in a faulty campaign, and nothing is lost or sent twice, seed %i',
  async (seed) => {
    const changes = [];
    const voyage = await sail(seed, meddler(changes));
    const { sea, shore, mishaps, calmFrom } = voyage;
    expect(changes.filter(({ waiting }) => waiting > 0).length).toBeGreaterThan(3);

    expect(shore.reopenings).toBe(0);
    expect(readingsOf([...shore.spool.values()].map(({ event }) => event))).toEqual([]);
    const stored = readingsOf(shore.journal).filter(({ id }) => !mishaps.wild.has(id));
    const replaced = new Set(shore.journal.flatMap(({ body }) => body.readings?.replaces ?? []));
    expectEachOnce(
      voyage,
      stored.filter(({ id }) => !replaced.has(id)).sort((a, b) => a.time - b.time),
    );

    expect(changes.filter(({ kind, ended }) => kind !== 'keepOut' && ended.length > 0)).toEqual([]);
    for (const { history } of changes.flatMap(({ ended }) => ended))
      expect(history.at(-1).reason).toMatch(/keep-out|safe/);
    // Nothing from the storm is left waiting without a word on why.
    for (const { state } of shore.control.running.fleet.members.values())
      expect(
        state.open.filter(
          ({ stage, history, waiting }) => stage === 'queued' && history[0].time < calmFrom && !waiting,
        ),
      ).toEqual([]);
    expectNoPlanLateOrTwice(voyage);
    expect(sea.taken.filter(({ time }) => time > calmFrom)).not.toEqual([]);

    await expectSnapshotsToServe(shore.journal);
  },
);
