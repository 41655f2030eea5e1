import { z } from 'zod';
import { parseDocument } from '#lib/core/schema/problems';
import { LOG_LEVELS } from './log.js';

const port = z.coerce.number().int().min(0).max(65_535);
const address = z.string().regex(/^\S+:\d+$/, 'must be HOST:PORT.');
const addresses = z
  .string()
  .regex(
    /^[^\s,]+:\d+(, ?[^\s,]+:\d+)*$/,
    'must be HOST:PORT or tls://HOST:PORT, with commas between several.',
  );
const httpUrl = z.url({ protocol: /^https?$/, error: 'must be an http or https URL.' });
const token = z.string().regex(/^[\x21-\x7e]+$/, 'must be printable ASCII without spaces.');

export const environmentSchema = z.object({
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must start with postgresql://.')
    .optional(),
  HALOCLINE_POSTGRES: z.string().optional(),
  NATS_URL: z.string().optional(),
  HALOCLINE_ADMIN_TOKEN: token.optional(),
  HALOCLINE_SERVICE_TOKEN: token.optional(),
  HALOCLINE_BUS_NAME: z
    .string()
    .regex(/^[\w-]{1,64}$/, 'must be letters, digits, "_" or "-".')
    .default('halocline'),
  HALOCLINE_HOST: z.string().default('127.0.0.1'),
  HALOCLINE_PORT: port.default(8080),
  HALOCLINE_RPC_PORT: port.optional(),
  HALOCLINE_CONTROL_RPC: addresses.default('127.0.0.1:8081'),
  HALOCLINE_MODEL_RPC: addresses.default('127.0.0.1:8082'),
  HALOCLINE_STATUS_PORT: port.optional(),
  HALOCLINE_NATS_REPLICAS: z.coerce.number().int().min(1).max(5).default(1),
  HALOCLINE_TLS_CERT: z.string().optional(),
  HALOCLINE_TLS_KEY: z.string().optional(),
  HALOCLINE_TRUST_PROXY: z.string().optional(),
  HALOCLINE_ORIGINS: z.string().default(''),
  HALOCLINE_RATE_LIMIT: z.coerce.number().int().min(1).default(5000),
  HALOCLINE_ABORT_TOKEN: token.optional(),
  HALOCLINE_PEER_URL: httpUrl.optional(),
  HALOCLINE_SPOOL_BYTES: z.coerce
    .number()
    .int()
    .min(4096)
    .default(2 ** 32),
  HALOCLINE_DATA: z.string().optional(),
  HALOCLINE_LINK_PORT: port.default(8090),
  HALOCLINE_ROCKBLOCK_SECRET: token.optional(),
  HALOCLINE_ROCKBLOCK_KEY_FILE: z.string().optional(),
  HALOCLINE_ROCKBLOCK_URL: httpUrl.optional(),
  HALOCLINE_ROCKBLOCK_USERNAME: z.string().optional(),
  HALOCLINE_ROCKBLOCK_PASSWORD: z.string().optional(),
  HALOCLINE_CLOUDLOOP_URL: httpUrl.optional(),
  HALOCLINE_CLOUDLOOP_TOKEN: token.optional(),
  HALOCLINE_DIRECTIP_PORT: port.optional(),
  HALOCLINE_DIRECTIP_FROM: z.string().default('127.0.0.1,::1'),
  HALOCLINE_DIRECTIP_SEND: address.optional(),
  HALOCLINE_MAVLINK_KEY: z.string().optional(),
  HALOCLINE_VEHICLE_TOKEN: token.optional(),
  HALOCLINE_OPENBLAS: z.string().optional(),
  HALOCLINE_PYTHON: z.string().default('python3'),
  HALOCLINE_TILES: z.string().optional(),
  HALOCLINE_TILES_CREDIT: z.string().optional(),
  HALOCLINE_LOG_LEVEL: z.enum(LOG_LEVELS).default('info'),
});

export type Environment = z.output<typeof environmentSchema>;

/** An empty variable counts as unset, as compose files often leave them. */
export function readEnvironment(): Environment {
  return parseDocument(
    environmentSchema,
    Object.fromEntries(Object.entries(process.env).filter(([, value]) => value)),
  );
}

/** For messages: a URL may hold a password. */
export function withoutCredentials(url: string): string {
  return url.replace(/(^|\/\/)[^/]*@/g, '$1').replace(/\?.*/, '');
}
