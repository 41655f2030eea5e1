import { type CommandView, isoTime } from '#lib/api/views';
import { type CommandRecord, isPastExpiry } from '#lib/fleet/commanding/commands';
import { now } from '#runtime/service/clock';

export function toCommandView(command: CommandRecord, at = now()): CommandView {
  const { id, vehicle, type, waypoints, speed, stage, waiting, expiresAt, history, decision, course } =
    command;
  return {
    id,
    vehicle,
    type,
    waypoints,
    speed,
    decision: decision
      ? {
          strategy: decision.strategy,
          plugins: decision.plugins,
          seq: decision.seq,
          seed: decision.seed,
          candidates: decision.candidates,
          tours: decision.tours,
          duration: decision.duration ?? null,
          tour: decision.tour,
        }
      : null,
    course: course
      ? [...course.gotos.map(({ to }) => to), course.station].filter((to) => to !== undefined)
      : null,
    stage,
    expiresAt: expiresAt === undefined ? null : isoTime(expiresAt),
    pastExpiry: isPastExpiry(command, at),
    history: history.map((entry) => ({ ...entry, time: isoTime(entry.time), link: entry.link ?? null })),
    waiting: stage === 'queued' ? (waiting ?? null) : null,
  };
}
