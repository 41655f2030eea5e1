import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { host, port } from '#lib/core/schema/values';
import { GROUND_STATION } from '#lib/protocols/mavlink/constants';

export const mavlinkSettings = strictObject({
  type: z.literal('mavlink'),
  transport: z.enum(['udp', 'tcp']).default('udp'),
  host: host.meta({ title: 'Host' }),
  port: port.default(14_550).meta({ title: 'Port' }),
  listenPort: port.optional().describe('For a boat that sends UDP to a fixed port'),
  systemId: z.int().min(1).max(254).optional().describe('Default: the first autopilot heard'),
  groundStationId: z.int().min(1).max(255).default(255),
  componentId: z
    .int()
    .min(1)
    .max(255)
    .default(GROUND_STATION.component)
    .describe('Ours. Change it where another console has the same groundStationId'),
  guidance: z
    .enum(['reference', 'plans'])
    .default('reference')
    .describe(
      'reference gives the boat one waypoint at a time. plans uploads missions, which go on through a gap',
    ),
  fence: z
    .boolean()
    .default(false)
    .describe("Replaces the autopilot's fence with the area and its keep-outs"),
  signed: z.boolean().default(false).describe('MAVLink 2 signing, with the key in HALOCLINE_MAVLINK_KEY'),
  sounderDepth: z.number().min(0).max(20).default(0).describe('Added to each sounding'),
});

export type MavlinkSettings = z.output<typeof mavlinkSettings>;
