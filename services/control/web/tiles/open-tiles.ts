import { type FileHandle, open } from 'node:fs/promises';
import { PMTiles, TileType } from 'pmtiles';
import { InputError, messageOf } from '#lib/core/input-error';
import { openSqlite } from './open-sqlite.js';
import type { TileSource } from './tile-source.js';

const RASTER_ONLY = 'it holds vector tiles. Give raster tiles: PNG, JPEG or WebP.';
const TIMEOUT = 10_000;

/** `setting` is a URL with {z}, {x} and {y}, or the path of a PMTiles or MBTiles file. */
export async function openTiles(setting: string, credit: string | undefined): Promise<TileSource> {
  try {
    const source = /^https?:/i.test(setting) ? tileServer(setting) : await tileFile(setting);
    return { ...source, credit: credit ?? source.credit.replace(/<[^>]*>/g, '').replaceAll('&copy;', '©') };
  } catch (error) {
    throw new InputError(`HALOCLINE_TILES: ${messageOf(error)}`);
  }
}

/** Control fetches the tiles, so that a key in the address stays with it. */
function tileServer(template: string): TileSource {
  if (!['{z}', '{x}', '{y}'].every((part) => template.includes(part)))
    throw new Error('an address must hold {z}, {x} and {y}.');
  return {
    minZoom: 0,
    maxZoom: 18,
    credit: new URL(template).hostname,
    async read(z, x, y) {
      const url = template.replace('{z}', String(z)).replace('{x}', String(x)).replace('{y}', String(y));
      const response = await fetch(url, {
        headers: { 'user-agent': 'Halocline' },
        signal: AbortSignal.timeout(TIMEOUT),
      });
      const bytes = new Uint8Array(await response.arrayBuffer());
      if (response.ok || response.status === 404) return response.status === 200 ? bytes : undefined;
      throw new Error(`it answered ${response.status}.`);
    },
    close: () => undefined,
  };
}

async function tileFile(path: string): Promise<TileSource> {
  const file = await open(path);
  try {
    const start = (await file.read(Buffer.alloc(7), 0, 7, 0)).buffer.toString('latin1');
    if (start === 'PMTiles') return await pmTiles(path, file);
    if (start !== 'SQLite ') throw new Error(`${path} is neither PMTiles nor MBTiles.`);
    await file.close();
    return await mbTiles(path);
  } catch (error) {
    await file.close();
    throw error;
  }
}

async function pmTiles(path: string, file: FileHandle): Promise<TileSource> {
  const archive = new PMTiles({
    getKey: () => path,
    async getBytes(offset, length) {
      const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, offset);
      return { data: buffer.buffer.slice(0, bytesRead) };
    },
  });
  const { minZoom, maxZoom, tileType } = await archive.getHeader();
  if (tileType === TileType.Mvt || tileType === TileType.Mlt) throw new Error(RASTER_ONLY);
  const { attribution = '' } = (await archive.getMetadata()) as { attribution?: string };
  return {
    minZoom,
    maxZoom,
    credit: attribution,
    async read(z, x, y) {
      const tile = await archive.getZxy(z, x, y);
      return tile && new Uint8Array(tile.data);
    },
    close: () => file.close(),
  };
}

async function mbTiles(path: string): Promise<TileSource> {
  const database = await openSqlite(path);
  const about = (name: string): string => {
    const value = database.get('SELECT value FROM metadata WHERE name = ?', name)?.value;
    return typeof value === 'string' ? value : '';
  };
  if (about('format') === 'pbf') throw new Error(RASTER_ONLY);
  const zoom = (end: 'min' | 'max'): number =>
    Number(database.get(`SELECT ${end}(zoom_level) AS z FROM tiles`)?.z);
  return {
    minZoom: zoom('min'),
    maxZoom: zoom('max'),
    credit: about('attribution'),
    read(z, x, y) {
      // MBTiles counts rows from the south.
      const query = 'SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?';
      const data = database.get(query, [z, x, 2 ** z - 1 - y])?.tile_data;
      return Promise.resolve(data instanceof Uint8Array ? data : undefined);
    },
    close: () => database.close(),
  };
}
