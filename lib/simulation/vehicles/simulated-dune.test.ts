import { expect, it } from 'vitest';
import { distance } from '#lib/core/geo/point';
import { commandMessage } from '#lib/links/imc/command-message';
import { fixFrom } from '#lib/protocols/imc/estimated-state';
import { decodeFrame, encodeFrame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { wrapAngle } from '#lib/core/numerics/scalar';
import { at, fjord, open } from '#test/campaigns';
import { SimulatedDune } from './simulated-dune.js';
import { TIME_STEP } from '#lib/planning/motion/dynamics';

const campaign = await open(
  fjord({
    vehicle: { maxDepth: 30 },
    simulation: { truth: { salinity: 30 }, current: { east: 0.1, north: 0 } },
  }),
);

function launch() {
  const dune = new SimulatedDune(campaign, campaign.vehicles[0], 0xd1, 1.8e9);
  const frames = [];
  dune.listeners.add((_, frame) => frames.push(frame()));
  const heard = () => new FrameReader().push(Buffer.concat(frames.splice(0))).map(decodeFrame);
  const tell = (command, dst = 0xd1) => {
    const header = {
      sync: 0xfe54,
      littleEndian: true,
      time: 1,
      src: 0x4001,
      srcEntity: 1,
      dst,
      dstEntity: 255,
    };
    dune.receive(
      new FrameReader().push(
        encodeFrame(header, commandMessage({ id: 'p', type: 'path', speed: 1.5, ...command })),
      )[0],
    );
    return heard().flatMap(({ type, fields }) =>
      type === 'PlanControl' && fields.type !== 0 ? [fields.info] : [],
    );
  };
  const run = (seconds) =>
    Array.from({ length: seconds / TIME_STEP }, () => (dune.step(), dune.state.motion));
  return { dune, heard, tell, run };
}

it('flies a plan within its turn and pitch limits, surfaces, and holds against the current', () => {
  const { tell, run, heard } = launch();
  expect(
    tell({
      waypoints: [
        { ...at(100, 40), depth: 25 },
        { ...at(1400, 40), depth: 3 },
      ],
    }),
  ).toEqual(['plan loaded', '1: executing maneuver']);
  const track = run(1500);
  const steps = track.slice(1).map((to, k) => ({
    run: distance(track[k], to),
    turn: wrapAngle(to.heading - track[k].heading),
    sink: to.depth - track[k].depth,
  }));
  // DUNE turns at up to 24° a second, and sinks at up to 0.42 m/s.
  expect(Math.max(...steps.map(({ turn }) => Math.abs(turn))) / TIME_STEP).toBeCloseTo(24, 0);
  expect(Math.max(...steps.map(({ sink }) => sink)) / TIME_STEP).toBeCloseTo(0.42, 1);
  expect(
    Math.max(
      ...track.slice(-400).map((motion) => distance(motion, { east: 1400, north: 40 }) + motion.depth),
    ),
  ).toBeLessThan(25);

  const messages = heard();
  const states = messages.filter(({ type }) => type === 'EstimatedState').map(({ fields }) => fields);
  expect(new Set(states.map(({ lon }) => lon)).size).toBe(2);
  expect(distance(campaign.frame.toPoint(fixFrom(0, states.at(-1))), track.at(-1))).toBeLessThan(0.01);
  expect(messages.findLast(({ type }) => type === 'PlanControlState').fields).toMatchObject({
    state: 3,
    man_id: 'hold',
  });
});

it('drifts when idle, and reads the truth with noise', () => {
  const { run, heard } = launch();
  expect(run(1000).at(-1).east).toBeCloseTo(200);
  const errors = heard().flatMap(({ type, fields }) => (type === 'Salinity' ? [fields.value - 30] : []));
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeCloseTo(0.2, 1);
});

it('ignores a broadcast plan, and stops its running plan when it refuses a new one', () => {
  const { tell, dune } = launch();
  const waypoints = [{ ...at(400, 100), depth: 2 }];
  expect(tell({ waypoints }, 0xffff)).toEqual([]);
  tell({ waypoints });
  expect(tell({ waypoints: [{ ...at(400, 100), depth: 99 }] })).toEqual([
    'parse error: 1: maneuver depth beyond limits',
  ]);
  expect(dune.state.plan).toMatchObject({ steps: [], outcome: 2 });
});
