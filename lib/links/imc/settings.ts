import { z } from 'zod';
import type { Identity } from '#lib/campaign/link-spec';
import { strictObject } from '#lib/core/schema/strict-object';
import { host, port, text } from '#lib/core/schema/values';

export const imcId = z.int().min(1).max(0xffef).describe("The vehicle's IMC system id");

/** An IMC system id names one vehicle, by whatever link. */
export function imcIdentity(id: number): Identity {
  return { address: `IMC system ${id}`, system: 0 };
}

export const USUAL_PORTS = { 'imc-tcp': 6006, 'imc-udp': 6002 };
export const FTP_PORT = 30_021;

const ftp = strictObject({
  port: port.default(FTP_PORT),
  wait: z
    .number()
    .min(0)
    .max(3600)
    .default(90)
    .describe('Seconds that the planner waits for a dive’s readings'),
  digest: z
    .boolean()
    .default(true)
    .describe('Fetch Digest.lsf.gz, where there is one, in place of the full log'),
});

const imc = {
  host: host.meta({ title: 'Host' }),
  imcId: imcId.optional().describe("The vehicle's IMC system id. Default: the first to report a position"),
  guidance: z
    .enum(['plans', 'reference'])
    .default('plans')
    .describe('reference needs a link that never drops'),
  ftp: z
    .union([z.boolean(), ftp], { error: 'must be true, false, or { port, wait, digest }.' })
    .default(true)
    .describe('Fetches the readings of each dive from the vehicle’s log, at the same host'),
};

export const tcpSettings = strictObject({
  type: z.literal('imc-tcp'),
  ...imc,
  port: port.default(USUAL_PORTS['imc-tcp']).meta({ title: 'Port' }),
});

export const udpSettings = strictObject({
  type: z.literal('imc-udp'),
  ...imc,
  port: port.default(USUAL_PORTS['imc-udp']).meta({ title: 'Port' }),
  announcePort: port.default(30_100),
  listenPort: port.optional().describe("Where the vehicle sends. Default: fixed by the vehicle's name"),
  ctd: text(100).default('CTD').describe('The label of the entity whose temperature is the sea’s'),
});

export type ImcTcpSettings = z.output<typeof tcpSettings>;
export type ImcUdpSettings = z.output<typeof udpSettings>;
export type ImcSettings = ImcTcpSettings | ImcUdpSettings;

export function ftpOf(settings: ImcSettings): z.output<typeof ftp> | undefined {
  return settings.ftp === true ? ftp.parse({}) : settings.ftp || undefined;
}
