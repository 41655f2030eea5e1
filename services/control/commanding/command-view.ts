import { type CommandView, isoTime } from '#lib/api/views';
import type { CommandRecord } from '#lib/fleet/commands';

export function toCommandView({
  id,
  vehicle,
  type,
  waypoints,
  speed,
  stage,
  expiresAt,
  history,
}: CommandRecord): CommandView {
  return {
    id,
    vehicle,
    type,
    waypoints,
    speed,
    stage,
    expiresAt: expiresAt === undefined ? null : isoTime(expiresAt),
    history: history.map((entry) => ({ ...entry, time: isoTime(entry.time), link: entry.link ?? null })),
  };
}
