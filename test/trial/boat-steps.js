// What the trial tries with a boat. The witness plays the person with the radio control.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { distance, distanceToSegment } from '#lib/core/geo/point';
import { motionFrom } from '#lib/planning/motion/dynamics';
import { fly, mannersOf, setOut } from '#lib/planning/motion/flight';
import { FRAME, MAV_COMMAND, MODE } from '#lib/protocols/mavlink/constants';
import { toUnits } from '#lib/protocols/mavlink/degrees';
import { until } from './shore.js';
import { carryOut, flyPlans, home, metres, NotTried, safeWater, underWay } from './steps.js';

const path = ({ at }, ...places) => ({
  type: 'path',
  waypoints: places.map((place) => ({ ...at(...place), depth: 0 })),
});
const gapTo = ({ frame, witness }, [east, north], fix = witness.fix) =>
  distance(frame.toPoint(fix), { east, north });
const since = ({ witness }, { time }) => witness.track.filter((fix) => fix.time >= time);
const steering = ({ told }) =>
  told.filter(
    ({ type, fields }) => /COMMAND|MISSION/.test(type) && fields.command !== MAV_COMMAND.setMessageInterval,
  );

async function fromRest(trial, order) {
  await until('the boat to lie still', () => trial.witness.fix.speed < 0.3);
  const start = trial.witness.fix;
  const command = await carryOut(trial, order);
  trial.flights.push({ waypoints: command.waypoints, track: since(trial, start) });
  return trial.flights.at(-1).track;
}

async function passes(trial, start, places) {
  const gaps = places.map((place) => Math.min(...since(trial, start).map((fix) => gapTo(trial, place, fix))));
  assert.ok(Math.max(...gaps) < 6, `It missed a waypoint by ${metres(Math.max(...gaps))}.`);
  return `it passed within ${metres(Math.max(...gaps))} of each waypoint`;
}

function failure({ shore }, command) {
  return shore.reaches(command, 'failed').then(({ history }) => history.at(-1).reason);
}

function alarm({ shore }, pattern) {
  const find = async () =>
    (await shore.list('alarms')).find(({ kind, message }) => kind === 'error' && pattern.test(message));
  return until(`an alarm that matches ${pattern}`, find, 20).then(({ message }) => message);
}

async function needSimulator({ witness }) {
  if ((await witness.parameter('SIM_GPS1_ENABLE')) === undefined)
    throw new NotTried('It is tried only with a simulator.');
}

export const COMMANDS = {
  async goto(trial) {
    const track = await fromRest(trial, { type: 'goto', ...trial.at(0, 80), depth: 0 });
    const speeds = track
      .map(({ speed }) => speed)
      .filter((speed) => speed > 0.5)
      .sort((a, b) => a - b);
    const [usual, most] = [speeds[speeds.length >> 1], speeds.at(-1)];
    assert.ok(Math.abs(usual - 1.5) < 0.2 && most < 2.5, `It went at ${usual} m/s, and up to ${most}.`);
    return `at ${usual.toFixed(2)} m/s, and never over ${most.toFixed(2)}`;
  },

  async 'path, 10 m from a keep-out, with a reversal'(trial) {
    const places = [
      [50, 80],
      [50, 30],
      [10, 30],
      [40, 35],
      [20, 0],
    ];
    const [start] = await fromRest(trial, path(trial, ...places));
    return passes(trial, start, places);
  },

  async hold(trial) {
    await underWay(trial, [-110, 0]);
    await carryOut(trial, { type: 'hold' });
    const { east, north } = trial.frame.toPoint(trial.witness.fix);
    await trial.witness.wait(30);
    const gap = gapTo(trial, [east, north]);
    assert.ok(gap < 10, `It moved ${metres(gap)}.`);
    return `${metres(gap)} from there after 30 s`;
  },

  async surface({ shore }) {
    await assert.rejects(shore.order({ type: 'surface' }), /always at the surface/);
    return 'it was refused, as for any boat';
  },

  async stop(trial) {
    await underWay(trial, [-110, 0]);
    await carryOut(trial, { type: 'stop' });
    assert.equal(trial.witness.mode, MODE.HOLD);
    return 'it is in HOLD';
  },

  async 'abort, latched until it is released'(trial) {
    await underWay(trial, [-110, 0]);
    await carryOut(trial, { type: 'abort' });
    assert.equal(trial.witness.mode, MODE.HOLD);
    await assert.rejects(trial.shore.order({ type: 'hold' }), /aborted/);
    await trial.shore.amend({ aborted: false });
    return 'it is in HOLD, and a hold was refused';
  },

  home,
};

export const MISHAPS = {
  async 'replaced under way, three times, with a fifth of the datagrams lost'(trial) {
    const { shore, witness } = trial;
    const start = witness.fix;
    const places = [
      [-30, -40],
      [0, -60],
    ];
    trial.loss = 0.2;
    try {
      for (const east of [-100, 0, 40]) {
        await shore.reaches(
          await shore.order(path(trial, [east, -70], [east, 120], [-100, 120], [-120, 100])),
          'executing',
        );
        await witness.wait(6);
      }
      await carryOut(trial, path(trial, ...places));
    } finally {
      trial.loss = 0;
    }
    const north = Math.max(...since(trial, start).map((fix) => trial.frame.toPoint(fix).north));
    assert.ok(north < 20, 'It made for a later waypoint of an earlier command.');
    return passes(trial, start, places);
  },

  async 'a 60 s gap in the link'(trial) {
    const { shore, witness } = trial;
    const [start, places] = [
      witness.fix,
      [
        [-30, -60],
        [-30, -100],
        [-100, -100],
      ],
    ];
    const command = await shore.reaches(await shore.order(path(trial, ...places)), 'executing');
    trial.isRadioOff = true;
    await witness.wait(60);
    const beyond = gapTo(trial, places[0]);
    assert.ok(
      trial.guidance === 'plans' ? beyond > 30 : beyond < 6,
      `It was ${metres(beyond)} from the first waypoint.`,
    );
    trial.isRadioOff = false;
    await shore.reaches(command, 'done');
    return `it was ${metres(beyond)} beyond its first waypoint by then, and ${await passes(trial, start, places)}`;
  },

  async 'Halocline killed, and another console refused'(trial) {
    const { shore, witness } = trial;
    const [start, places] = [
      witness.fix,
      [
        [-100, -60],
        [-60, -60],
        [-60, 0],
      ],
    ];
    const command = await shore.reaches(await shore.order(path(trial, ...places)), 'executing');
    await shore.stop('SIGKILL');
    trial.told.length = 0;
    await shore.start();
    // A target at 0, 0 is denied.
    for (let k = 0; k < 10; k++, await witness.wait(1))
      witness.send('COMMAND_INT', { command: MAV_COMMAND.reposition });
    await shore.reaches(command, 'done');
    const starts = [MAV_COMMAND.setMode, MAV_COMMAND.setCurrentItem];
    assert.ok(
      !steering(trial).some(({ fields }) => starts.includes(fields.command)),
      'It was started again.',
    );
    return passes(trial, start, places);
  },

  async 'MANUAL taken by a person'(trial) {
    const { shore, witness } = trial;
    await shore.amend({ control: 'auto' });
    const command = await until('a plan', async () =>
      (await shore.list('commands')).find(({ decision, stage }) => decision && stage === 'executing'),
    );
    witness.command(MAV_COMMAND.setMode, 1, MODE.MANUAL);
    const reason = await failure(trial, command);
    trial.told.length = 0;
    await witness.wait(15);
    witness.command(MAV_COMMAND.setMode, 1, MODE.HOLD);
    await sleep(8000);
    assert.deepEqual([(await shore.view()).control, steering(trial)], ['approve', []]);
    witness.command(MAV_COMMAND.setMode, 1, MODE.MANUAL);
    await until('MANUAL to be shown', async () => (await shore.view()).autopilot.mode === 'MANUAL', 10);
    await carryOut(trial, { type: 'goto', ...trial.at(-100, 0), depth: 0 });
    return `${reason} It was sent nothing more until an operator’s goto`;
  },

  /** The margin is widened for each, since a boat that lies bow on at its fence cannot turn away. */
  async 'the fence, and a stall at it'(trial) {
    const { shore, witness } = trial;
    const withMargin = (action) => witness.withParameter('FENCE_MARGIN', 25, action);
    const { fence } = (await shore.view()).autopilot;
    assert.match(fence, /is up/);
    const reason = await withMargin(async () =>
      failure(trial, await shore.order({ type: 'goto', ...trial.at(-138, 0), depth: 0 })),
    );
    assert.match(reason, /stalled at its fence/);
    await carryOut(trial, { type: 'goto', ...trial.at(-90, 0), depth: 0 });
    // With Halocline cut off, the person sends it out of the area.
    trial.isRadioOff = true;
    const room = await withMargin(async () => {
      const beyond = {
        command: MAV_COMMAND.reposition,
        frame: FRAME.relativeInt,
        ...toUnits(trial.at(-200, 0)),
      };
      witness.send('COMMAND_INT', { ...beyond, param1: -1, param2: 1 });
      witness.command(MAV_COMMAND.changeSpeed, 1, 1.5);
      await witness.wait(60);
      witness.command(MAV_COMMAND.setMode, 1, MODE.LOITER);
      return trial.frame.toPoint(witness.fix).east + 150;
    });
    assert.ok(room > 15 && room < 35, `It ended ${metres(room)} inside.`);
    trial.isRadioOff = false;
    await until('LOITER to be shown', async () => (await shore.view()).autopilot.mode === 'LOITER', 20);
    await carryOut(trial, { type: 'goto', ...trial.at(-100, 0), depth: 0 });
    return `${fence} ${reason} Sent out by another console, it stopped ${metres(room)} inside`;
  },

  'the ground-station failsafe'(trial) {
    const { shore, witness } = trial;
    return witness.withParameter('FS_GCS_ENABLE', 1, async () => {
      const command = await underWay(trial, [0, 0]);
      const { ifLinkDrops } = (await shore.view()).autopilot;
      assert.match(ifLinkDrops, /\(HOLD\)/);
      trial.isRadioOff = true;
      await until('HOLD', () => witness.mode === MODE.HOLD, 20);
      trial.isRadioOff = false;
      await failure(trial, command);
      const message = await alarm(trial, /HOLD.*Failsafe/);
      await sleep(6000);
      assert.equal(witness.mode, MODE.HOLD);
      return `${ifLinkDrops} ${message}`;
    });
  },

  async 'GPS lost'(trial) {
    const { shore, witness } = trial;
    await needSimulator(trial);
    const command = await underWay(trial, [0, 0]);
    const lostAt = witness.fix.time;
    await witness.withParameter('SIM_GPS1_ENABLE', 0, () =>
      failure(trial, command).then(() => witness.wait(20)),
    );
    const foundAt = witness.fix.time;
    const message = await alarm(trial, /EKF/);
    await until('the boat to find itself', async () => !(await shore.view()).autopilot.hindrance, 120);
    const uptimeOf = ({ id }) => Number(id.split('/')[1]);
    const blind = (await shore.list('observations')).filter(
      (item) => uptimeOf(item) > lostAt + 3 && uptimeOf(item) < foundAt,
    );
    assert.ok(
      blind.length > 10 && blind.every(({ flags }) => flags.bathymetry === 4),
      'A blind sounding passed.',
    );
    await carryOut(trial, { type: 'goto', ...trial.at(-30, 0), depth: 0 });
    return `${message} All ${blind.length} soundings meanwhile were flagged`;
  },

  async 'disarmed under way'(trial) {
    const { shore, witness } = trial;
    await needSimulator(trial);
    const command = await underWay(trial, [-30, 100]);
    witness.command(MAV_COMMAND.arm, 0);
    await failure(trial, command);
    const reason = await failure(trial, await shore.order({ type: 'goto', ...trial.at(0, 0), depth: 0 }));
    await witness.wait(10);
    await until(
      'it to be armed again',
      async () => (witness.command(MAV_COMMAND.arm, 1), (await shore.view()).mode === 'idle'),
      60,
    );
    await witness.wait(10);
    assert.ok(witness.mode === MODE.HOLD && witness.fix.speed < 0.5, 'It left when it was armed.');
    return `${reason} Armed again, it stayed in HOLD`;
  },
};

export const PLANNING = {
  'adaptive plans': (trial) =>
    flyPlans(trial, (done) => `${done.flatMap(({ waypoints }) => waypoints).length} waypoints`),
};

export const AFTERWARDS = {
  async 'the log, imported afterwards'({ shore, witness, folder }) {
    writeFileSync(join(folder, 'boat.tlog'), Buffer.concat(witness.log));
    const { stored, duplicates } = await shore.importFile(join(folder, 'boat.tlog'));
    const soundings = await shore.list('observations');
    assert.deepEqual([...new Set(soundings.map(({ platform }) => platform))], [shore.vehicle]);
    assert.ok(duplicates > stored, 'What was heard live was stored again.');
    return `${duplicates} soundings were already there, and ${stored} were new`;
  },

  'safe water throughout': safeWater,

  /** By the same account as the safety check's. */
  'the track that was expected'({
    flights,
    campaign: {
      frame,
      vehicles: [vehicle],
    },
  }) {
    const errors = flights.flatMap(({ waypoints, track }) => {
      const start = motionFrom({ ...track[0], ...frame.toPosition(track[0]) });
      const places = waypoints.map((waypoint) => frame.toPosition(waypoint));
      const expected = mannersOf(vehicle, places).map((manner) => {
        const first = setOut(vehicle, start, manner);
        return [
          ...[...first, ...fly(vehicle, first.at(-1), start, places, manner)].map(({ motion }) => motion),
          places.at(-1),
        ];
      });
      const gap = (point) =>
        Math.min(
          ...expected.flatMap((line) => line.slice(1).map((to, k) => distanceToSegment(point, line[k], to))),
        );
      return track.filter(({ speed }) => speed > 0.5).map((fix) => gap(frame.toPoint(fix)));
    });
    if (errors.length < 50) throw new NotTried('Too little was flown from rest.');
    const share = errors.filter((error) => error <= 3).length / errors.length;
    const seen = `${(100 * share).toFixed(1)}% of ${errors.length} positions within 3 m, and the worst ${metres(Math.max(...errors))} off`;
    assert.ok(share >= 0.95, seen);
    return seen;
  },
};
