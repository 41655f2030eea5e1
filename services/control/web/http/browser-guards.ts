import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import type { IncomingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import { PUBLIC_MAP_NAMES, PUBLIC_MAPS } from '#lib/api/public-maps';
import { Forbidden } from '#lib/core/refusals';
import type { Api, Services } from './api.js';

const COMMON =
  "base-uri 'none'; form-action 'self'; frame-ancestors 'none'; style-src 'self' 'unsafe-inline'";

/** Sets the headers that confine a page, and refuses changes that another site's page asks for. */
export async function guardBrowsers(app: Api, { env }: Services, dashboard: string): Promise<void> {
  const forData = `default-src 'none'; img-src data:; ${COMMON}`;
  const forPages = [
    "default-src 'self'",
    `script-src 'self' ${(await inlineScripts(dashboard)).join(' ')}`,
    // A page asks these only once an admin has turned them on. The policy cannot wait for the database to say so.
    `connect-src 'self' ${PUBLIC_MAP_NAMES.map((name) => PUBLIC_MAPS[name].origin).join(' ')}`,
    "worker-src 'self' blob:",
    "img-src 'self' data: blob:",
    "object-src 'none'",
    COMMON,
  ].join('; ');

  app.addHook('onRequest', ({ method, url, headers, protocol }, reply, done) => {
    const isData = url.startsWith('/api/');
    void reply.headers({
      'content-security-policy': isData ? forData : forPages,
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
      'referrer-policy': 'no-referrer',
      ...(isData && { 'cache-control': 'no-store' }),
      ...(protocol === 'https' && { 'strict-transport-security': 'max-age=15552000' }),
    });
    const refusal = ['GET', 'HEAD'].includes(method) ? undefined : whyForeign(headers, env.HALOCLINE_ORIGINS);
    done(refusal ? new Forbidden(refusal) : undefined);
  });
}

/** No cookie carries a token, so another site has nothing to borrow. This is a second lock. */
export function whyForeign(headers: IncomingHttpHeaders, allowed: string): string | undefined {
  const { origin, host } = headers;
  if (origin === undefined || headers['sec-fetch-site'] === 'same-origin') return undefined;
  if (URL.canParse(origin) && new URL(origin).host === host) return undefined;
  if (allowed.split(',').some((other) => other.trim().replace(/\/$/, '') === origin)) return undefined;
  return `A page at ${origin.slice(0, 200)} may not use this server. If that is its own address, add it to HALOCLINE_ORIGINS.`;
}

/** Next.js puts each page's data in inline scripts, which are allowed one by one. */
async function inlineScripts(dashboard: string): Promise<string[]> {
  const files = await readdir(dashboard, { recursive: true }).catch(() => []);
  const hashes = new Set<string>();
  for (const file of files.filter((name) => name.endsWith('.html'))) {
    for (const [, script] of (await readFile(join(dashboard, file), 'utf8')).matchAll(
      /<script[^>]*>(.*?)<\/script>/gs,
    ))
      if (script) hashes.add(`'sha256-${createHash('sha256').update(script).digest('base64')}'`);
  }
  return [...hashes];
}
