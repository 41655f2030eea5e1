// The public surface of the build in dist/, and where its baseline is kept.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { z } from 'zod';
import { environmentSchema } from '#runtime/service/environment';
import { sha256 } from '#runtime/system/secrets';

export const ROOT = join(import.meta.dirname, '../..');
export const CLI = join(ROOT, 'dist/bundle/main.js');
export const BUF = join(ROOT, 'node_modules/.bin/buf');
export const BASELINE = join(import.meta.dirname, 'baseline');
export const STORED = join(import.meta.dirname, 'stored');

/** `get` reads from a running Halocline's REST API. */
export async function readSurface(get) {
  const migrations = join(ROOT, 'services/control/store/database/migrations');
  const probe = join(import.meta.dirname, 'cli-probe.js');
  return {
    openapi: await get('openapi.json'),
    'campaign.schema': await get('campaign.schema.json'),
    cli: JSON.parse(execFileSync(process.execPath, ['--import', probe, CLI])),
    environment: z.toJSONSchema(environmentSchema, { io: 'input' }),
    migrations: Object.fromEntries(
      readdirSync(migrations).map((name) => [name, sha256(readFileSync(join(migrations, name)))]),
    ),
  };
}
