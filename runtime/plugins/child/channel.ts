// A plug-in's end of its line to Halocline: JSON, one message to a line. It blocks, so that a view needs no `await`.
import { readSync, writeSync } from 'node:fs';

/** Not stdout, which a plug-in may print to. */
const CHANNEL = 3;
const NEWLINE = 10;

const chunk = Buffer.alloc(65_536);

export function send(message: object): void {
  // JSON would turn these into null, and the complaint would then not name them.
  const spelt = (_: string, value: unknown): unknown => {
    if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
    return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  };
  const bytes = Buffer.from(`${JSON.stringify(message, spelt)}\n`);
  for (let at = 0; at < bytes.length;) at += writeSync(CHANNEL, bytes, at);
}

/** The two ends speak in turn, so nothing follows a line. */
export function receive(): unknown {
  const parts: Buffer[] = [];
  do {
    const length = readSync(CHANNEL, chunk);
    if (length === 0) process.exit();
    parts.push(Buffer.from(chunk.subarray(0, length)));
  } while (parts.at(-1)?.at(-1) !== NEWLINE);
  return JSON.parse(Buffer.concat(parts).toString());
}

/** The caller knows the type of each answer. */
export function ask(about: string, given: object = {}): never {
  send({ question: { about, given } });
  const { answer, refusal } = receive() as { answer: never; refusal?: string };
  if (refusal !== undefined) throw new RangeError(refusal);
  return answer;
}
