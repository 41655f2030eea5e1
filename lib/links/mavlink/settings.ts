import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { host, port } from '#lib/core/schema/values';

export const mavlinkSettings = strictObject({
  type: z.literal('mavlink'),
  transport: z.enum(['udp', 'tcp']).default('udp'),
  host: host.meta({ title: 'Host' }),
  port: port.default(14_550).meta({ title: 'Port' }),
  listenPort: port.optional().describe('For a boat that sends UDP to a fixed port'),
  systemId: z.int().min(1).max(254).optional().describe('Default: the first autopilot heard'),
  groundStationId: z.int().min(1).max(255).default(255),
  sounderDepth: z.number().min(0).max(20).default(0).describe('Added to each sounding'),
});

export type MavlinkSettings = z.output<typeof mavlinkSettings>;
