import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { InputError, messageOf } from '#lib/core/input-error';
import type { Environment } from '../service/environment.js';

export interface Tls {
  cert: Buffer;
  key: Buffer;
}

/** The certificate that this process's servers show, if it has one. */
export function readTls({ HALOCLINE_TLS_CERT: cert, HALOCLINE_TLS_KEY: key }: Environment): Tls | undefined {
  if (!cert && !key) return undefined;
  if (!cert || !key) throw new InputError('Set both HALOCLINE_TLS_CERT and HALOCLINE_TLS_KEY, or neither.');
  try {
    const tls = { cert: readFileSync(cert), key: readFileSync(key) };
    createSecureContext(tls);
    return tls;
  } catch (error) {
    throw new InputError(
      `HALOCLINE_TLS_CERT and HALOCLINE_TLS_KEY must name a certificate and its key, as PEM files (${messageOf(error)}).`,
    );
  }
}
