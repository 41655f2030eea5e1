// What the trial tries with DUNE.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { exec } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { distance } from '#lib/core/geo/point';
import { DEGREE } from '#lib/core/numerics/scalar';
import { advance, motionFrom, TIME_STEP } from '#lib/planning/motion/dynamics';
import { NO_PLAN, PlanEngine } from '#lib/simulation/vehicles/plan-engine';
import { ftpFiles } from '#runtime/network/ftp';
import { shareWithin, trackErrors } from '../support/track-error.js';
import { until } from './shore.js';
import { carryOut, flyPlans, home, metres, NotTried, safeWater, underWay } from './steps.js';

const { structuredClone } = globalThis;

const startsOf = ({ witness }, { id }) => witness.starts.filter((start) => start.id === id).length;

/** Compares the salinities that DUNE measured under water since a time with those that Halocline has stored. */
async function diveReadings({ shore, witness }, since) {
  const stampOf = ({ id }) => id.split('/').at(-3);
  const measured = witness.salinities.filter(({ time, depth }) => time > since && depth > 0.5);
  const last = measured.at(-1)?.time ?? assert.fail('It measured nothing under water.');
  const storedStamps = async () =>
    (await shore.list('observations')).filter(({ values }) => 'salinity' in values).map(stampOf);
  await until(
    'the last of the dive’s readings',
    async () => (await storedStamps()).some((stamp) => stamp > last - 1.5 && stamp <= last + 1e-6),
    90,
  );
  // DUNE writes its log every 5 s.
  await sleep(7000);
  const stamps = await storedStamps();
  assert.equal(new Set(stamps).size, stamps.length, 'A reading is stored twice.');
  const stored = new Set(stamps);
  const found = measured.filter(({ time }) => stored.has(time.toFixed(6)));
  // A digest keeps one a second.
  const [seconds, covered] = [measured, found].map(
    (items) => new Set(items.map(({ time }) => Math.floor(time / 3))).size,
  );
  assert.ok(
    covered >= 0.9 * seconds,
    `Only ${found.length} of ${measured.length} dive readings came ashore.`,
  );
  return `${found.length} of ${measured.length} dive readings stored, none twice`;
}

export const COMMANDS = {
  async 'goto, out of reach under water, and its log by FTP'(trial) {
    const { witness, radio } = trial;
    const since = witness.fix.time;
    trial.hasRadioBelow = false;
    const command = await trial.shore.order({ type: 'goto', ...trial.at(0, 110), depth: 4 });
    radio.cutLogOf = command.id;
    await trial.shore.reaches(command, 'done');
    assert.ok(witness.fix.depth < 0.7, 'It was done under water.');
    const found = await diveReadings(trial, since);
    const resumed = radio.commands.filter((line) => line.startsWith('REST')).length;
    assert.equal(radio.cutLogOf, undefined, 'No transfer was cut.');
    assert.ok(resumed > 0, 'No transfer was resumed.');
    return `${found}, with one transfer cut and ${resumed} resumed`;
  },

  async 'path that ends deep, 7 m from a keep-out'(trial) {
    trial.hasRadioBelow = true;
    const waypoints = [
      { ...trial.at(53, 100), depth: 3 },
      { ...trial.at(53, 30), depth: 6 },
    ];
    const { course } = await carryOut(trial, { type: 'path', waypoints });
    return `sent as ${course.length - 1} Gotos and a hold`;
  },

  async 'hold, at depth'(trial) {
    await underWay(trial, [-110, 30], 5);
    const { time } = trial.witness.fix;
    await carryOut(trial, { type: 'hold' });
    const { depth, time: end } = trial.witness.fix;
    assert.ok(depth < 0.7, `It was done at ${metres(depth)}.`);
    return `done at ${metres(depth)}, after ${(end - time).toFixed(0)} s`;
  },

  async surface(trial) {
    await underWay(trial, [-110, -60], 4);
    await carryOut(trial, { type: 'surface' });
    assert.ok(trial.witness.fix.depth < 0.7, 'It was done under water.');
    return `done at ${metres(trial.witness.fix.depth)}`;
  },

  async stop(trial) {
    await underWay(trial, [0, -110]);
    await carryOut(trial, { type: 'stop' });
    await until('DUNE to run no plan', () => !trial.witness.running, 5);
    return 'DUNE runs no plan';
  },

  async 'abort, latched until it is released'(trial) {
    await underWay(trial, [0, -110]);
    await carryOut(trial, { type: 'abort' });
    await until('DUNE to run no plan', () => !trial.witness.running, 5);
    await assert.rejects(trial.shore.order({ type: 'hold' }), /aborted/);
    await trial.shore.amend({ aborted: false });
    return 'DUNE runs no plan, and a hold was refused';
  },

  async 'a dropped link'(trial) {
    const command = await underWay(trial, [40, -110]);
    trial.isRadioOff = true;
    await until('the link to be down', async () => (await trial.shore.view()).link === null, 30);
    await sleep(5000);
    trial.isRadioOff = false;
    await trial.shore.reaches(command, 'done');
    assert.equal(startsOf(trial, command), 1, 'The plan was started again.');
    return 'the plan was started once, and done';
  },

  async 'Halocline killed during a dive'(trial) {
    const since = trial.witness.fix.time;
    trial.hasRadioBelow = false;
    const command = await underWay(trial, [-100, -60], 3);
    await trial.shore.stop('SIGKILL');
    await trial.shore.start();
    await trial.shore.reaches(command, 'done');
    assert.equal(startsOf(trial, command), 1, 'The plan was started again.');
    return `the plan was started once, and done; ${await diveReadings(trial, since)}`;
  },

  home,
};

export const PLANNING = {
  async 'adaptive plans, out of reach under water'(trial) {
    const since = trial.witness.fix.time;
    trial.hasRadioBelow = false;
    return flyPlans(trial, () => diveReadings(trial, since));
  },
};

export const AFTERWARDS = {
  async 'the log, imported afterwards'({ shore, options, folder, radio, witness }) {
    const files = ftpFiles(options.host, options.ftpPort);
    const { id } = witness.starts[0];
    const path = radio.commands
      .find((line) => line.startsWith('RETR') && line.includes(id))
      ?.slice(5)
      .replace('Digest', 'Data');
    const parts = [];
    await files
      .read(path ?? assert.fail('The first plan’s log was never fetched.'), 0, (bytes) => parts.push(bytes))
      .finally(() => files.close());
    writeFileSync(join(folder, 'Data.lsf.gz'), Buffer.concat(parts));
    const { stored, duplicates } = await shore.importFile(join(folder, 'Data.lsf.gz'));
    const keys = (await shore.list('observations')).flatMap(({ id: key, values }) =>
      Object.keys(values).map((name) => `${key.split('/').at(-3)}/${name}`),
    );
    assert.equal(new Set(keys).size, keys.length, 'A reading is stored twice.');
    return `${duplicates} readings were already there, and ${stored} were new`;
  },

  'nothing written on the vehicle'({ radio }) {
    const verbs = [...new Set(radio.commands.map((line) => line.split(' ')[0]))].sort();
    assert.deepEqual(
      verbs.filter(
        (verb) => !['LIST', 'PASS', 'PASV', 'REST', 'RETR', 'TYPE', 'USER', 'QUIT'].includes(verb),
      ),
      [],
    );
    return `FTP commands: ${verbs.join(', ')}`;
  },

  'safe water throughout': safeWater,

  /** Each plan is flown again by our simulator, from where DUNE was when it got it. */
  'the track that was expected'({
    witness: { starts, track },
    campaign: {
      frame,
      vehicles: [vehicle],
    },
  }) {
    const errors = starts.flatMap(({ id, time, plan }, k) => {
      const end = starts.at(k + 1)?.time ?? Infinity;
      const samples = track
        .filter((fix, n) => fix.time >= time && fix.time < end && n % 20 === 0)
        .map((fix) => ({ ...fix, ...frame.toPosition(fix) }));
      const first = track.find((fix) => fix.time >= time);
      const { lat, lon } = starts[k - 1]?.plan.fields.arg.fields.maneuvers?.at(-1).fields.data.fields ?? {};
      const lastEnd = lat && frame.toPoint({ lat: lat / DEGREE, lon: lon / DEGREE });
      const isArriving = lastEnd && first.speed > 0.5 && distance(lastEnd, frame.toPoint(first)) < 12;
      // The check allows for turning about either way, and for a line from the waypoint that it was arriving at.
      const manners = [[1], [-1], ...(isArriving ? [[0, lastEnd]] : [])];
      const flights = manners.map(([hand, legFrom]) => {
        const state = structuredClone(NO_PLAN);
        const engine = new PlanEngine(state, frame, vehicle, () => undefined);
        engine.request(plan.fields, 1);
        state.legFrom = legFrom;
        const flown = [motionFrom({ ...first, ...frame.toPosition(first) })];
        while (state.steps[0]?.maneuver.type === 'Goto')
          flown.push(advance(flown.at(-1), vehicle, engine.steer(flown.at(-1)), hand));
        return flown;
      });
      const compared = samples.filter(
        (fix) => fix.running === id && fix.time < time + TIME_STEP * flights[0].length && fix.speed > 0.5,
      );
      const errors = flights.map((flown) => trackErrors(compared, flown, time, TIME_STEP));
      return compared.map((_, n) => errors.map((each) => each[n]).sort((a, b) => a.lateral - b.lateral)[0]);
    });
    if (errors.length < 50) throw new NotTried('Too little was flown by Gotos.');
    const share = shareWithin(errors, 3, 0.5);
    const worst = Math.max(...errors.map(({ lateral }) => lateral));
    const seen = `${(100 * share).toFixed(1)}% of ${errors.length} positions within 3 m sideways and 0.5 m in depth, and the worst ${metres(worst)} off`;
    assert.ok(share >= 0.95, seen);
    return seen;
  },
};

/** Last, since DUNE's simulator starts again from its first position. */
export const RESTART = {
  async 'DUNE restarted during a plan'(trial) {
    const { shore, witness, options } = trial;
    if (!options.restart && !process.stdin.isTTY)
      throw new NotTried('Give --restart COMMAND, or run this in a terminal.');
    trial.hasRadioBelow = true;
    const { east, north } = trial.frame.toPoint(witness.fix);
    const lost = await underWay(trial, [-100, north > 0 || east > 0 ? -100 : 100]);
    const gone = once(witness, 'lost');
    if (options.restart) exec(options.restart).unref();
    else console.error('Restart DUNE now.');
    await gone;
    await once(witness, 'fix');
    const heardAt = Date.now();
    await until(
      'a position from the new run',
      async () => Date.parse((await shore.view()).positionReceivedAt) > heardAt,
    );
    const next = await shore.order({ type: 'goto', ...trial.at(-40, 0), depth: 0 });
    const { stage } = await until('the lost plan to end', async () => {
      const command = await shore.request('GET', `commands/${lost.id}`);
      return command.stage !== 'executing' && command;
    });
    await shore.reaches(next, 'done');
    assert.deepEqual([startsOf(trial, lost), startsOf(trial, next)], [1, 1], 'A plan was started again.');
    return `the lost plan was ${stage}, and a goto that was ordered at once was started once, and done`;
  },
};
