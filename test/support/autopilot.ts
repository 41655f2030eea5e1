import { courseFrom } from '#lib/fleet/commanding/course';
import { commandMessage } from '#lib/links/imc/command-message';
import { advance, motionFrom, TIME_STEP } from '#lib/planning/motion/dynamics';
import { NO_PLAN, PlanEngine } from '#lib/simulation/vehicles/plan-engine';
import { Command } from '#proto/events';

/** The simulator's plan engine and hull, with no sensors and no bytes. */
export class Autopilot {
  track = [];
  private plan = structuredClone(NO_PLAN);

  constructor(frame, vehicle, start) {
    Object.assign(this, { vehicle, motion: motionFrom(start) });
    const points = new Map();
    const toPoint = ({ lat, lon }) =>
      points.get(`${lat},${lon}`) ??
      points.set(`${lat},${lon}`, frame.toPoint({ lat, lon })).get(`${lat},${lon}`);
    this.engine = new PlanEngine(this.plan, { toPoint }, vehicle, () => undefined);
  }

  get maneuver() {
    return this.plan.steps.at(0)?.id;
  }

  obey({ fields }) {
    this.engine.request(fields, 1);
    return this;
  }

  run(seconds) {
    for (let left = seconds; left > 0; left -= TIME_STEP)
      this.track.push((this.motion = advance(this.motion, this.vehicle, this.engine.steer(this.motion))));
    return this;
  }

  runUntilHolding() {
    for (let seconds = 0; this.maneuver !== 'hold'; seconds++) {
      if (seconds > 20_000 || !this.maneuver) throw new Error('The plan never comes to its hold.');
      this.run(1);
    }
    return this;
  }
}

export function fixOf({ frame }, { heading, speed, ...position }) {
  return { time: 0, ...frame.toGeoPosition({ depth: 0, ...position }), heading, speed };
}

export function commandTo({ frame }, path, rest = {}) {
  const waypoints = path.map((point) => frame.toGeoPosition({ depth: 0, ...point }));
  return Command.create({ id: 'plan', type: 'path', speed: 1.5, waypoints, ...rest });
}

/** The IMC message that the gateway would send for a command. */
export function messageFor(campaign, vehicle, fix, command) {
  const course = courseFrom(campaign, vehicle, fix, command);
  if (typeof course === 'string') throw new Error(course);
  return commandMessage({ ...command, course });
}
