import { z } from 'zod';
import { measuredDepth, observationSchema, timeSchema } from '#lib/api/observation-schema';
import { isoTime } from '#lib/api/views';
import { strictObject } from '#lib/core/schema/strict-object';
import { latitude, longitude, text } from '#lib/core/schema/values';
import { courseOf, isWayUp } from '#lib/fleet/commanding/course';
import type { Settle } from '#lib/links/link';
import { PolledLink } from '../polled-link.js';

const MAX_ITEMS = 10_000;

const position = strictObject({
  time: timeSchema,
  lat: latitude,
  lon: longitude,
  depth: measuredDepth,
  heading: z.number().min(0).max(360).optional(),
  speed: z.number().min(-100).max(100).optional(),
});

const progress = strictObject({
  id: text(64),
  stage: z.enum(['acknowledged', 'executing', 'done', 'failed']),
  reason: text(500).optional(),
});

export const platformReport = strictObject({
  time: timeSchema.optional(),
  positions: z.array(position).max(MAX_ITEMS).default([]),
  observations: z
    .array(observationSchema.omit({ platform: true, stamp: true }))
    .max(MAX_ITEMS)
    .default([]),
  battery: z.number().min(0).max(100).optional(),
  commands: z.array(progress).max(100).optional(),
});

/** For any platform that can make an HTTP request: a winch, a net haul, a ship's echo sounder. */
export class HttpLink extends PolledLink {
  async answer(report: z.output<typeof platformReport>, settle: Settle): Promise<{ commands: object[] }> {
    const { reporter, state, now } = this.context;
    const stamps = [...report.positions, ...report.observations].map(({ time }) => time);
    const heldAt =
      report.time === undefined ? reporter.delayed(stamps, now()) : reporter.clockReads(report.time);
    for (const fix of report.positions) reporter.fix(fix, heldAt(fix.time));
    // Ids are the platform's own, so one platform cannot shadow another's readings.
    const platform = state.name;
    for (const { id, time, lat, lon, depth, values, quality } of report.observations)
      reporter.reading({ id: `${platform}/${id}`, platform, time, lat, lon, depth, values, quality });
    reporter.status({ battery: report.battery });
    const { commands: known } = report;
    if (known) {
      reporter.evidence(now(), ({ id }) => {
        const entry = known.find((command) => command.id === id);
        return entry ? { stage: entry.stage, reason: entry.reason ?? 'The platform says so.' } : 'absent';
      });
    }
    const commands = (await this.collect(settle)).map((command) => {
      const { id, type, speed, expiresAt } = command;
      // The platform has its own way of ending at the surface.
      const legs = courseOf(command).gotos.filter((leg) => type !== 'surface' && !isWayUp(leg.id));
      const waypoints = legs.map(({ to }) => to);
      return { id, type, waypoints, speed, expiresAt: expiresAt === undefined ? null : isoTime(expiresAt) };
    });
    return { commands };
  }
}
