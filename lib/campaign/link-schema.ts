import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { text } from '#lib/core/schema/values';

export const host = z
  .string()
  .regex(/^[\w.:%-]{1,253}$/, 'must be a host name or an IP address, without a scheme.');
export const port = z.int().min(1).max(65_535);
const imcId = z.int().min(1).max(0xffef).describe("The vehicle's IMC system id");

const imc = {
  host,
  imcId: imcId.optional().describe("The vehicle's IMC system id. Default: the first to report a position"),
  guidance: z
    .enum(['plans', 'reference'])
    .default('plans')
    .describe('reference needs a link that never drops'),
};

const imcTcp = strictObject({ type: z.literal('imc-tcp'), ...imc, port: port.default(6006) });

const imcUdp = strictObject({
  type: z.literal('imc-udp'),
  ...imc,
  port: port.default(6002),
  announcePort: port.default(30_100),
  listenPort: port.optional().describe("Where the vehicle sends. Default: fixed by the vehicle's name"),
  ctd: text(100).default('CTD').describe('The label of the entity whose temperature is the sea’s'),
});

const iridium = strictObject({
  type: z.literal('iridium'),
  imei: z.union(
    [
      z.string().regex(/^\d{15}$/, 'must be 15 digits.'),
      z
        .int()
        .min(1e14)
        .max(1e15 - 1),
    ],
    { error: 'must be 15 digits.' },
  ),
  imcId,
  provider: z.enum(['rockblock', 'directip']).default('rockblock').describe('Which service carries commands'),
  dailyBytes: z.int().min(0).default(100_000).describe('Both ways, per UTC day'),
});

const mavlink = strictObject({
  type: z.literal('mavlink'),
  transport: z.enum(['udp', 'tcp']).default('udp'),
  host,
  port: port.default(14_550),
  listenPort: port.optional().describe('For a boat that sends UDP to a fixed port'),
  systemId: z.int().min(1).max(254).optional().describe('Default: the first autopilot heard'),
  groundStationId: z.int().min(1).max(255).default(255),
  sounderDepth: z.number().min(0).max(20).default(0).describe('Added to each sounding'),
});

const http = strictObject({ type: z.literal('http') });
const onboard = strictObject({ type: z.literal('onboard') });

export const link = z.discriminatedUnion('type', [imcTcp, imcUdp, iridium, mavlink, http, onboard]);

export type LinkSettings = z.output<typeof link>;
export type LinkOf<Type extends LinkSettings['type']> = Extract<LinkSettings, { type: Type }>;

export function findLink<Type extends LinkSettings['type']>(
  links: readonly LinkSettings[],
  type: Type,
): LinkOf<Type> | undefined {
  return links.find((candidate): candidate is LinkOf<Type> => candidate.type === type);
}
