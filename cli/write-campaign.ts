import { accessSync, constants, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { Document, isScalar, parseDocument, visit } from 'yaml';
import { campaignText } from '#lib/campaign/campaign-text';
import { InputError } from '#lib/core/input-error';
import { errorCode } from '#runtime/system/files';

export type Change = [path: string[], value: unknown];

/** To be called before a long job, whose result would otherwise be lost. */
export function checkWritable(path: string, option = '--write'): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new InputError(`${option}: ${path} is a folder. Give a file's name.`);
    accessSync(existing ? path : dirname(resolve(path)), constants.W_OK);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${option}: cannot write ${path} (${String(errorCode(error))}). Check that its folder exists and is yours.`,
    );
  }
}

/** Copies a campaign with some values changed. Comments are kept, and the files that it names are still found. */
export async function writeCampaign(
  from: string,
  bytes: Uint8Array,
  to: string,
  changes: readonly Change[],
): Promise<void> {
  let document: Document = parseDocument(campaignText(bytes), { merge: true });
  // A value shared through an alias must change in one place only.
  visit(document, {
    Alias() {
      document = new Document(document.toJS(), { aliasDuplicateObjects: false });
      return visit.BREAK;
    },
  });
  for (const [path, value] of changes) {
    // Lists of weights would otherwise take a line for each.
    const flow = Object.values(Object(value) as object).some(Array.isArray);
    document.setIn(path, typeof value === 'object' ? document.createNode(value, { flow }) : value);
  }
  visit(document, {
    Pair(_, { key, value }) {
      if (
        isScalar(key) &&
        key.value === 'file' &&
        isScalar(value) &&
        typeof value.value === 'string' &&
        !isAbsolute(value.value)
      )
        value.value = relative(dirname(resolve(to)), resolve(dirname(from), value.value));
    },
  });
  await writeFile(
    to,
    to.endsWith('.json')
      ? `${JSON.stringify(document.toJS(), null, 2)}\n`
      : document.toString({ lineWidth: 120 }),
  );
}
