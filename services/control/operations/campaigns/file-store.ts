import { InputError } from '#lib/core/input-error';
import { sha256 } from '#runtime/system/secrets';
import type { Transaction } from '#services/control/store/database/database';
import type { PlainTransaction } from '#services/control/store/database/plain';

/** Returns the hash by which the content is known. */
export async function storeFile(tx: Transaction, content: Uint8Array): Promise<string> {
  const hash = sha256(content);
  // The lock keeps a campaign that is being deleted from taking the file along.
  if ((await tx.$executeRaw`SELECT FROM files WHERE sha256 = ${hash} FOR KEY SHARE`) === 0) {
    await tx.file.createMany({
      data: [{ sha256: hash, content: new Uint8Array(content) }],
      skipDuplicates: true,
    });
  }
  return hash;
}

export async function readFile(tx: PlainTransaction, hash: string): Promise<Uint8Array> {
  const rows = await tx.$queryRaw<
    { content: Uint8Array }[]
  >`SELECT content FROM files WHERE sha256 = ${hash}`;
  if (rows.length === 0) throw new Error(`No stored file has the hash ${hash}.`);
  return rows[0].content;
}

export async function storeUpload(tx: Transaction, name: string, content: Uint8Array): Promise<string> {
  const hash = await storeFile(tx, content);
  await tx.upload.upsert({ where: { name }, create: { name, sha256: hash }, update: { sha256: hash } });
  return hash;
}

/** The name is only ever a key in the database, never a path on this machine. */
export async function readUpload(tx: Transaction, name: string): Promise<Uint8Array> {
  const upload = await tx.upload.findUnique({ where: { name } });
  if (!upload)
    throw new InputError(
      `no file "${name}" has been uploaded. PUT it to /api/v1/files/${encodeURIComponent(name)} first.`,
    );
  return readFile(tx, upload.sha256);
}
