import { type CommandView, isoTime } from '#lib/api/views';
import type { CommandRecord } from '#lib/fleet/commanding/commands';

export function toCommandView({
  id,
  vehicle,
  type,
  waypoints,
  speed,
  stage,
  waiting,
  expiresAt,
  history,
  decision,
  course,
}: CommandRecord): CommandView {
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
          tour: decision.tour,
        }
      : null,
    course: course
      ? [...course.gotos.map(({ to }) => to), course.station].filter((to) => to !== undefined)
      : null,
    stage,
    expiresAt: expiresAt === undefined ? null : isoTime(expiresAt),
    history: history.map((entry) => ({ ...entry, time: isoTime(entry.time), link: entry.link ?? null })),
    waiting: stage === 'queued' ? (waiting ?? null) : null,
  };
}
