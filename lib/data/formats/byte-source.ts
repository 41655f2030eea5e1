/** A file's bytes, wherever they are kept. Readers take only the parts that they need. */
export interface ByteSource {
  /** As the user knows it, for messages. */
  name: string;
  size: number;
  /** Fewer bytes at the end of the file. */
  read(offset: number, length: number): Uint8Array;
  /** Another file of the same folder, such as a log's IMC.xml.gz. */
  sibling?(name: string): ByteSource | undefined;
}

const CHUNK = 64 * 1024;

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

export function* chunksOf(source: ByteSource, size = CHUNK): Generator<Uint8Array> {
  for (let offset = 0; offset < source.size; offset += size) yield source.read(offset, size);
}

export function baseName(path: string): string {
  return path.replace(/[/\\]+$/, '').replace(/.*[/\\]/, '');
}

/** Some files that belong together: a folder, or a zip of one. */
export interface Folder {
  names: string[];
  open(name: string): ByteSource;
}
