import { expect, it } from 'vitest';
import { localField } from '#lib/planning/local-field';
import { createModel } from '#lib/field/create-model';
import { surroundings } from '#lib/planning/companions';
import { Event } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { LinkedShore } from '#test/linked-shore';
import { campaignWarnings } from './warnings.js';
import { companionsOf } from './outset.js';
import { Pilot } from './pilot.js';
import { plannerStatus } from './waiting.js';

const TCP = { type: 'imc-tcp', host: 'auv' };
const SATELLITE = { type: 'iridium', imei: '000000000000001', imcId: 30 };

async function shoreWith(vehicle, rest = {}) {
  const shore = new LinkedShore(await open(fjord({ vehicle, ...rest })));
  const [field] = shore.campaign.fields;
  const model = createModel(field, shore.campaign.chart.lattice);
  const pilot = new Pilot(shore.fleet, shore.member, {
    now: () => shore.now,
    field: localField(model, field),
  });
  const tell = ($case, body) =>
    shore.admit(
      Event.create({
        vehicle: 'auv-1',
        time: shore.now,
        receivedAt: shore.now,
        body: { $case, [$case]: body },
      }),
    );
  return Object.assign(shore, {
    tell,
    locate: () => tell('track', { fixes: [{ time: shore.now, heldAt: shore.now, ...at(100, 100) }] }),
    decide: () => pilot.decide([]),
    why: () => plannerStatus(shore.fleet, shore.member, shore.now)?.reason,
  });
}

it('says why at every turn, and proposes only when there is no reason not to', async () => {
  const shore = await shoreWith({ link: TCP, control: 'approve' });
  const waitsBecause = async (reason) =>
    expect([await shore.decide(), shore.why()]).toEqual([undefined, expect.stringMatching(reason)]);
  await waitsBecause(/not reported a position/);
  shore.locate();
  await waitsBecause(/No link/);
  shore.tell('link', { link: 'imc-tcp', up: true });
  shore.now += 31;
  await waitsBecause(/No position has come for over 30 s/);
  shore.locate();
  for (const [mode, reason] of [
    ['booting', /starting up/],
    ['error', /an error/],
    ['external', /someone else/],
  ]) {
    shore.tell('status', { mode });
    await waitsBecause(reason);
  }
  shore.tell('status', { mode: 'idle' });
  expect(shore.why()).toMatch(/check the planner and model services/);

  shore.admit(await shore.decide());
  const [{ id }] = shore.state.commands;
  shore.now += 6;
  await waitsBecause(/approval/);
  for (const [stage, reason] of [
    ['queued', /waits for a link/],
    ['sent', /not yet confirmed/],
  ]) {
    shore.tell('stage', { command: id, stage });
    await waitsBecause(reason);
  }
  shore.tell('stage', { command: id, stage: 'executing' });
  expect(shore.why()).toBeUndefined();
  shore.order({ id: 'halt', type: 'abort' });
  await waitsBecause(/aborted/);
});

const { salinity } = fjord().fields;
const fields = { salinity, temperature: salinity, oxygen: salinity };

it.each([
  [{ link: TCP }, undefined],
  [{ link: { type: 'onboard' } }, undefined],
  [{ link: { ...TCP, ftp: false }, kind: 'asv' }, undefined],
  [{ link: { ...TCP, ftp: false } }, /no radio under water.*Turn on its link’s ftp/],
  [{ link: SATELLITE }, /No reading of salinity comes from auv-1 by iridium/],
  [{ link: TCP, strategy: { name: 'myopic', field: 'oxygen' } }, /No reading of oxygen/],
  [
    { link: TCP, sensors: ['temperature'], strategy: { name: 'myopic', field: 'salinity' } },
    /has no salinity sensor/,
  ],
])('opens a campaign with %j, and warns if its readings cannot arrive', async (vehicle, warning) => {
  expect(campaignWarnings(await open(fjord({ vehicle, fields })))).toEqual(
    warning ? [expect.stringMatching(warning)] : [],
  );
});

it.each([
  [TCP, true],
  [{ ...TCP, ftp: false }, false],
])('with %j, plans a dive only if its readings will arrive', async (link, isDive) => {
  const shore = await shoreWith({ link });
  shore.tell('link', { link: 'imc-tcp', up: true });
  shore.locate();
  const { waypoints } = (await shore.decide()).body.command;
  expect([waypoints.some(({ depth }) => depth > 0), waypoints.at(-1).depth]).toEqual([isDive, 0]);
});

it.each([
  [{ ...TCP, host: 'other' }, [0, 1.5]],
  [{ ...TCP, host: 'other', ftp: false }, [0]],
  [SATELLITE, []],
])('counts on a teammate with %j for its readings at depths %j', async (link, depths) => {
  const [own] = fjord({ vehicle: { link: TCP } }).vehicles;
  const { fleet, member, campaign } = await shoreWith(
    {},
    { vehicles: [own, { ...own, name: 'auv-2', link }] },
  );
  const path = [
    { ...at(100, 300), depth: 0 },
    { ...at(100, 500), depth: 1.5 },
  ];
  const companions = companionsOf(fleet, member, [
    { vehicle: 'auv-2', position: { ...at(100, 100), depth: 0 }, path, tour: [] },
  ]);
  const { pending } = surroundings({ chart: campaign.chart, vehicle: member.vehicle }, companions, []);
  expect([...new Set(pending.map(({ depth }) => depth))]).toEqual(depths);
});
