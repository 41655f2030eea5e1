import { expect, it } from 'vitest';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { Fleet } from '#lib/fleet/fleet';
import { Ledger } from '#lib/fleet/ledger';
import { Command } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { fleetConditions } from './fleet-conditions.js';

/** An AUV on a live link, last heard at time 1000. */
async function launch(vehicle = { link: { type: 'imc-tcp', host: '127.0.0.1' } }) {
  const ledger = new Ledger(new Fleet(await open(fjord({ vehicle }))), 1000);
  const report = (kind, content) => ledger.record('auv-1', 'gateway', { $case: kind, [kind]: content });
  report('track', { fixes: [{ time: 1000, ...at(100, 100), depth: 0 }] });
  const kinds = (now, { pace = 1, isActive = () => false } = {}) =>
    fleetConditions(ledger.fleet, { now, pace, definitionSeq: 0, isActive }).map(({ kind }) => kind);
  return { ledger, report, kinds };
}

it('calls a vehicle at the surface overdue after two minutes', async () => {
  const { kinds } = await launch();
  expect([kinds(1119), kinds(1121)]).toEqual([[], ['overdue']]);
});

it('allows for an agent’s whole dive, though the vehicle’s clock runs ahead', async () => {
  const { report, kinds } = await launch({ link: { type: 'onboard' }, control: 'auto', surfaceEvery: 500 });
  report('track', { fixes: [{ time: 90_000, ...at(100, 100), depth: 0 }] });
  report('command', Command.create({ id: 'own', type: 'path', stayDown: true, decision: { time: 1000 } }));
  expect([kinds(1719), kinds(1721)]).toEqual([['clock'], ['overdue', 'clock']]);
});

it('allows for a dive, at the pace of the vehicle’s clock', async () => {
  const { ledger, report, kinds } = await launch();
  const waypoints = [
    { ...at(100, 250), depth: 1.5 },
    { ...at(100, 400), depth: 0 },
  ];
  new CommandDesk(ledger).order('auv-1', Command.create({ id: 'x', type: 'path', waypoints }), 'olga');
  report('stage', { command: 'x', stage: 'sent', reason: '' });
  // 300 m at 1.5 m/s is 200 s, and a fifth more is allowed.
  expect([kinds(1359), kinds(1361)]).toEqual([[], ['overdue']]);
  expect([kinds(1143, { pace: 10 }), kinds(1145, { pace: 10 })]).toEqual([[], ['overdue']]);
});

it('reports an error and a spent budget', async () => {
  const { report, kinds } = await launch();
  report('status', { travelled: 1790 });
  expect(kinds(1000)).toEqual([]);
  report('status', { error: 'Leak', travelled: 1810 });
  expect(kinds(1000)).toEqual(['error', 'budget']);
});

it('holds an alarm whose level hovers at its limit', async () => {
  const { report, kinds } = await launch();
  report('status', { battery: 21 });
  report('track', { fixes: [{ time: 1001, ...at(-2, 100), depth: 0 }] });
  expect([kinds(1001), kinds(1001, { isActive: () => true })]).toEqual([[], ['outside', 'battery']]);
});
