import type { FastifyInstance } from 'fastify';
import { InputError } from '#lib/core/input-error';
import { MAX_NESTING } from '#lib/core/schema/values';

/** Refuses deep JSON before parsing it, since whatever walks it later would overflow its stack. */
export function limitNesting(app: FastifyInstance): void {
  const parse = app.getDefaultJsonParser('error', 'error');
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (request, body: Buffer, done) => {
    if (isTooDeep(body))
      done(new InputError(`The body nests deeper than the limit of ${MAX_NESTING} levels.`));
    // Many clients send the header with every POST, whether or not there is a body.
    else if (body.length === 0) done(null, undefined);
    else void parse(request, body.toString(), done);
  });
}

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

function isTooDeep(json: Uint8Array): boolean {
  let [depth, isInString] = [0, false];
  for (let at = 0; at < json.length && depth <= MAX_NESTING; at++) {
    const byte = json[at];
    if (byte === QUOTE) isInString = !isInString;
    else if (isInString) at += byte === BACKSLASH ? 1 : 0;
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
  }
  return depth > MAX_NESTING;
}
