// The check before a launch. It advises, and forbids nothing.
import type { CheckView } from '#lib/api/life-views';
import { fieldFor } from '#lib/campaign/campaign';
import { FLAG } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import { isRemote } from '../alarms/contact.js';
import { whyNotHeld } from '../commanding/under-way.js';
import type { Fleet, FleetMember } from '../fleet.js';
import { hearingOf } from '../steering/heard.js';

type Item = CheckView['items'][number];
type Finding = [outcome: Item['outcome'], detail: string];

/** What the check needs besides the fleet. */
export interface Evidence {
  now: number;
  /** The vehicle's latest, oldest first. */
  readings: readonly Observation[];
  /** The metres of the route home from where it is, or why there is none. */
  wayHome: number | string;
}

type Test = (fleet: Fleet, member: FleetMember, evidence: Evidence) => Finding;

/** Seconds for which a word from a vehicle counts as fresh: by a live link, and by one that is often silent. */
const FRESH = { live: 30, remote: 600 };
/** Per cent. */
const HALF_FULL = 50;
/** Of each sensor. */
const JUDGED_READINGS = 10;

const freshFor = (member: FleetMember): number => (isRemote(member) ? FRESH.remote : FRESH.live);
const ago = (seconds: number): string =>
  seconds < 120 ? `${Math.max(0, seconds).toFixed(0)} s ago` : `${(seconds / 60).toFixed(0)} min ago`;

const TESTS: Record<Item['name'], Test> = {
  link({ campaign }, member, { now }) {
    const { vehicle, state } = member;
    const unheld = whyNotHeld(member);
    if (unheld) return ['fail', unheld];
    if (vehicle.links.length === 0 && !campaign.simulated) return ['fail', 'It has no link. Give it one.'];
    if (vehicle.links.some(({ can }) => can.caller === 'vehicle') && !state.token && !campaign.simulated)
      return [
        state.lastContact === undefined ? 'fail' : 'warn',
        'It has no token to report with. An admin makes one.',
      ];
    const down = vehicle.links.flatMap(({ name }) => {
      const link = state.links.get(name);
      return link?.up ? [] : `${name} is down. ${link?.reason ?? 'It has never been up.'}`;
    });
    if (state.lastContact === undefined) return ['fail', ['It has not been heard.', ...down].join(' ')];
    const heard = [`It was last heard ${ago(now - state.lastContact)}.`, ...down].join(' ');
    return [now - state.lastContact > freshFor(member) ? 'fail' : down.length > 0 ? 'warn' : 'pass', heard];
  },

  fix({ campaign: { chart, frame } }, member, { now }) {
    const { fix, lostSince, status } = member.state;
    if (!fix) return ['fail', 'It has not reported a position.'];
    if (lostSince !== undefined) return ['fail', 'It reports only positions at which it cannot be.'];
    const age = now - Math.min(fix.heldAt ?? Infinity, fix.receivedAt);
    if (age > freshFor(member)) return ['fail', `Its last position is from ${ago(age)}.`];
    if (status.hindrance) return ['warn', status.hindrance];
    const hazard = chart.water.hazardAt(frame.toPoint(fix));
    return hazard ? ['warn', `It is ${hazard}.`] : ['pass', `It was in safe water ${ago(age)}.`];
  },

  clock({ campaign }, { state: { fix, clock } }) {
    if (!fix) return ['warn', 'It is not known until the vehicle reports a position.'];
    if (campaign.simulated) return ['pass', 'A rehearsal keeps its own time.'];
    const limit = campaign.settings.alarms.clock;
    if (Math.abs(clock.skew) <= limit) return ['pass', `It is within ${limit} s of ours.`];
    const fault = `${Math.abs(clock.skew).toFixed(0)} s ${clock.skew > 0 ? 'ahead' : 'behind'}`;
    return ['warn', `It is ${fault}. Its times are corrected, but set it if you can.`];
  },

  battery({ campaign }, { state: { status } }) {
    const { battery, batteryHome } = campaign.settings.alarms;
    if (status.battery === undefined)
      return ['warn', 'It has not reported its charge, so a low battery will not turn it home.'];
    const [charge, limit] = [`It has ${Math.floor(status.battery)}% left`, Math.max(battery, batteryHome)];
    if (status.battery < limit) return ['fail', `${charge}, which is under the limit of ${limit}%.`];
    return [status.battery < HALF_FULL ? 'warn' : 'pass', `${charge}.`];
  },

  sensors(_, member, { now, readings }) {
    const { vehicle, state } = member;
    const since =
      Math.min(state.presentAt(now), state.fix?.time ?? Infinity) - freshFor(member) * state.clock.pace;
    const findings = vehicle.sensors.map((sensor): Finding => {
      const own = readings
        .filter(({ values, time }) => time >= since && Object.hasOwn(values, sensor))
        .slice(-JUDGED_READINGS);
      if (own.length === 0) {
        const isCarried = vehicle.links.some(
          ({ can }) => can.carriesReadings && (can.quantities?.includes(sensor) ?? true),
        );
        return [isCarried ? 'fail' : 'warn', `No reading of ${sensor} has come lately.`];
      }
      const tests = own.flatMap(
        ({ quality }) =>
          quality?.findings.find(({ quantity, flag }) => quantity === sensor && flag === FLAG.fail)?.test ??
          [],
      );
      const value = `${sensor} reads ${Number(own[own.length - 1].values[sensor].toPrecision(4))}`;
      if (2 * tests.length < own.length) return ['pass', `${value}.`];
      if (tests.includes('air')) return ['warn', `${value}, as it does in air. Check it again in the water.`];
      return ['fail', `${value}, and fails quality control (${tests[tests.length - 1]}).`];
    });
    const worst = (['fail', 'warn'] as const).find((outcome) => findings.some(([each]) => each === outcome));
    return [worst ?? 'pass', findings.map(([, detail]) => detail).join(' ')];
  },

  'dive-readings'({ campaign }, { vehicle, state: { logFetch } }) {
    const { heard, warning = '' } = hearingOf(
      campaign,
      vehicle,
      fieldFor(campaign, vehicle.strategy).name,
      logFetch,
    );
    if (heard !== 'everywhere') return [heard === 'nowhere' ? 'fail' : 'warn', warning];
    if (vehicle.maxDepth === 0) return ['pass', 'It does not dive.'];
    if (logFetch?.state === 'live' || (campaign.simulated && campaign.settings.simulation.radio === 'always'))
      return ['pass', 'It is heard under water.'];
    if (vehicle.links.some(({ can }) => can.catchesUp && can.caller === 'vehicle'))
      return ['pass', 'It keeps them, and sends them when it next calls.'];
    return Object.keys(logFetch?.offsets ?? {}).length > 0
      ? ['pass', 'They are fetched from its log, which has been reached.']
      : [
          'warn',
          'They are to be fetched from its log by FTP, which has not been reached yet. Watch its first dive.',
        ];
  },

  'way-home'(_, { vehicle }, { wayHome }) {
    if (typeof wayHome === 'string') return ['fail', wayHome];
    const route = `A safe route of ${wayHome.toFixed(0)} m leads to its ${vehicle.end ? 'end' : 'start'}`;
    if (vehicle.end) return ['pass', `${route}.`];
    return ['warn', `${route}, but it has no end, so it stops wherever its budget runs out. Set end: start.`];
  },

  'link-loss'(_, { vehicle: { links, kind }, state: { status, control } }) {
    if (status.ifLinkDrops)
      return [
        /not known|drifts|through any keep-out/.test(status.ifLinkDrops) ? 'warn' : 'pass',
        status.ifLinkDrops,
      ];
    if (links.some(({ can }) => can.hasAgent) && control === 'auto')
      return ['pass', 'If the link drops, its agent goes on steering.'];
    const own = links.filter(({ can }) => can.hull);
    if (own.length < links.length || links.length === 0)
      return ['warn', 'What it does if the link drops is not known. Check its own failsafe.'];
    if (own.some(({ can }) => can.guidance === 'reference'))
      return ['warn', 'It is led one target at a time, so if the link drops its plan fails, and it drifts.'];
    const end = kind === 'auv' ? 'surfaces and holds station' : 'holds station';
    return [
      'pass',
      `If the link drops, it finishes its plan, and then ${end}, unless its own lost-comms plan starts first.`,
    ];
  },
};

export function checkForLaunch(fleet: Fleet, member: FleetMember, evidence: Evidence): Item[] {
  return (Object.keys(TESTS) as Item['name'][]).map((name) => {
    const [outcome, detail] = TESTS[name](fleet, member, evidence);
    return { name, outcome, detail };
  });
}
