import { hash, randomBytes, timingSafeEqual } from 'node:crypto';
import { readIfExists, writeDurably } from './files.js';

export function newSecret(): string {
  return randomBytes(24).toString('hex');
}

export function sha256(content: string | Uint8Array): string {
  return hash('sha256', content);
}

export function isSameSecret(a: string, b: string): boolean {
  return timingSafeEqual(Buffer.from(sha256(a)), Buffer.from(sha256(b)));
}

/** The secret in a file that only its owner can read, made on first use. */
export async function keptSecret(path: string): Promise<string> {
  const kept = (await readIfExists(path))?.trim();
  if (kept) return kept;
  const secret = newSecret();
  await writeDurably(path, `${secret}\n`);
  return secret;
}
