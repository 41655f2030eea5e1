import { expect, it } from 'vitest';
import { isoTime } from '#lib/api/views';
import { distance } from '#lib/core/geo/point';
import { createModel } from '#lib/field/create-model';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { Pilot } from '#lib/fleet/steering/pilot';
import { plannerStatus } from '#lib/fleet/steering/waiting';
import { localField } from '#lib/planning/local-field';
import { Event } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { LinkedShore } from '#test/linked-shore';
import { platformReport } from './http/http-link.js';

async function platform(vehicle) {
  const campaign = await open(fjord({ vehicle: { kind: 'asv', link: { type: 'http' }, ...vehicle } }));
  const shore = new LinkedShore(campaign);
  const report = (body) => shore.links.http.answer(platformReport.parse(body), shore.settle);
  const field = localField(createModel(campaign.fields[0], campaign.chart.lattice), campaign.fields[0]);
  return Object.assign(shore, {
    report,
    /** Reports a place so many seconds after the last. */
    fixAt(east, north, seconds = 1, { age = 0, ...rest } = {}) {
      shore.now += seconds;
      return report({ positions: [{ time: isoTime(shore.now - age), ...at(east, north) }], ...rest });
    },
    place: () => Object.values(campaign.frame.toPoint(shore.state.fix)).map(Math.round),
    decide: async () =>
      (await new Pilot(shore.fleet, shore.member, { now: () => shore.now, field }).decide([]))?.body,
    why: () => plannerStatus(shore.fleet, shore.member, shore.now).reason,
    async setOut() {
      await this.fixAt(100, 100);
      shore.order({ id: 'a', type: 'goto', waypoints: [{ ...at(200, 100), depth: 0 }] }, 15);
      await this.fixAt(100, 100);
    },
  });
}

it('follows a vehicle that was really moved, and does not charge it for the move', async () => {
  const shore = await platform();
  await shore.setOut();
  await shore.fixAt(550, 550);
  expect(shore.place()).toEqual([100, 100]);
  for (let k = 1; k <= 3; k++) await shore.fixAt(550 - 6 * k, 550);
  expect(shore.place()).toEqual([532, 550]);
  await shore.fixAt(526, 550, 4);
  expect(shore.state.travelled).toBeCloseTo(6, 1);
});

it('recovers when the first fix of all was the false one', async () => {
  const shore = await platform();
  await shore.fixAt(90_000, 100);
  for (let k = 0; k < 2; k++) await shore.fixAt(100, 100, 30);
  expect(shore.place()).toEqual([100, 100]);
});

it.each([
  ['a short way off', 200, 1],
  ['that a long silence made believable', 3000, 600],
])('gives back what a false fix %s had cost', async (_, metres, silence) => {
  const shore = await platform();
  await shore.setOut();
  await shore.fixAt(100, 100 + metres, silence);
  for (let k = 0; k < 5; k++) await shore.fixAt(100, 100);
  expect(shore.place()).toEqual([100, 100]);
  expect(shore.state.travelled).toBeLessThan(1);
});

it('raises an alarm for a receiver that goes on being lost, plans nothing, and fails what it places', async () => {
  const shore = await platform();
  await shore.fixAt(100, 100);
  for (let k = 1; k < 25; k++) await shore.fixAt(100, k % 2 ? 5000 : -5000);
  await shore.report({
    observations: [{ id: '1', time: isoTime(shore.now), ...at(100, 2000), values: { salinity: 30 } }],
  });
  expect(shore.alarms('position')).toHaveLength(1);
  expect(await shore.decide()).toBeUndefined();
  expect(shore.readings[0].quality.findings).toMatchObject([{ test: 'fix', flag: 4 }]);
  await shore.fixAt(100, 100);
  expect(shore.alarms('position')).toEqual([]);
});

it('plans nothing from a late position', async () => {
  const shore = await platform();
  await shore.fixAt(100, 100, 1, { age: 600 });
  expect([await shore.decide(), shore.why()]).toEqual([undefined, expect.stringContaining('came late')]);
  await shore.fixAt(100, 100);
  expect((await shore.decide()).command.reason).toBe('Sampling.');
});

it('takes readings, and an empty call, for contact', async () => {
  const shore = await platform();
  await shore.fixAt(100, 100);
  for (const body of [
    {},
    { observations: [{ id: '1', time: isoTime(shore.now), ...at(0, 0), values: { salinity: 30 } }] },
  ]) {
    shore.now += 2000;
    expect(shore.alarms('overdue')).toHaveLength(1);
    await shore.report(body);
    expect(shore.alarms('overdue')).toEqual([]);
  }
});

it('ends an abort whose sending is heard of after its release', async () => {
  const shore = await platform();
  shore.order({ id: 'a', type: 'abort' });
  shore.write((ledger) => new CommandDesk(ledger).release('auv-1', 'operator'));
  shore.admit(
    Event.create({ vehicle: 'auv-1', body: { $case: 'stage', stage: { command: 'a', stage: 'sent' } } }),
  );
  expect(shore.state.command('a').history.slice(-2)).toMatchObject([
    { stage: 'sent' },
    { stage: 'cancelled' },
  ]);
  expect(shore.state.open).toEqual([]);
});

it('says that a sent command is past its expiry', async () => {
  const shore = await platform();
  await shore.setOut();
  expect(shore.alarms('command')).toEqual([]);
  expect(shore.alarms('command', shore.now + 60)).toEqual([expect.stringContaining('past its expiry')]);
  expect(shore.state.command('a').stage).toBe('sent');
});

it.each([
  ['its end', { end: at(500, 500) }, { east: 500, north: 500 }],
  ['its start', {}, { east: 100, north: 100 }],
])('goes home to %s on a low battery, and stays there', async (_, vehicle, home) => {
  const shore = await platform(vehicle);
  await shore.fixAt(100, 500, 1, { battery: 2 });
  const { reason, waypoints } = (await shore.decide()).command;
  expect(reason).toContain('battery is low');
  expect(distance(shore.campaign.frame.toPoint(waypoints.at(-1)), home)).toBeLessThan(1);
  await shore.fixAt(home.east, home.north, 300);
  expect((await shore.decide()).note).toMatchObject({ outcome: 'finished' });
});
