import type { Closable } from '#runtime/service/teardown';

/** Raster tiles in the web's usual scheme, with row 0 in the north. */
export interface TileSource extends Closable {
  minZoom: number;
  maxZoom: number;
  credit: string;
  /** Undefined where it has none. */
  read(z: number, x: number, y: number): Promise<Uint8Array | undefined>;
}

/** The media type of an image, by its first bytes. */
export function imageType(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 12)).toString('latin1');
  if (start.startsWith('\x89PNG')) return 'image/png';
  if (start.startsWith('\xff\xd8')) return 'image/jpeg';
  if (start.endsWith('ftypavif')) return 'image/avif';
  return start.endsWith('WEBP') ? 'image/webp' : undefined;
}
