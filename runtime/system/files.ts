import { open, readFile, rename } from 'node:fs/promises';
import { dirname } from 'node:path';

export function errorCode(error: unknown): unknown {
  return Reflect.get(Object(error), 'code');
}

export async function readIfExists(path: string): Promise<string | undefined> {
  return (await readBytesIfExists(path))?.toString();
}

export async function readBytesIfExists(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Once this resolves the file survives a power cut, and it is never seen half written. Only its owner can read it. */
export async function writeDurably(path: string, content: string | Uint8Array): Promise<void> {
  const file = await open(`${path}.partial`, 'w', 0o600);
  try {
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(`${path}.partial`, path);
  await syncDirectory(dirname(path));
}

/** Makes the names of its files survive a power cut. */
export async function syncDirectory(path: string): Promise<void> {
  const directory = await open(path, 'r');
  await directory.sync().finally(() => directory.close());
}
