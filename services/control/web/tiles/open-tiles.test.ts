import { once } from 'node:events';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { expect, it } from 'vitest';
import { afterFile, scratch } from '#test/processes';
import { solidPng, writeMbTiles, writePmTiles } from '#test/tiles';
import { openTiles } from './open-tiles.js';

const png = solidPng([1, 2, 3]);
const file = (name) => join(scratch(), name);

/** Each source has only the north-eastern tile of zoom 1. */
const SOURCES = {
  MBTiles: (path = file('a.mbtiles')) => (writeMbTiles(path, [[1, 1, 1, png]]), path),
  PMTiles: (path = file('a.pmtiles')) => (writePmTiles(path, 4, png), path),
  async 'a server'() {
    const server = createServer(({ url }, response) =>
      url === '/1/1/0.png?key=k' ? response.end(png) : response.writeHead(404).end(),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    afterFile(() => server.close());
    return `http://127.0.0.1:${server.address().port}/{z}/{x}/{y}.png?key=k`;
  },
};

it.each(Object.keys(SOURCES))('reads %s, with rows from the north', async (kind) => {
  const tiles = await openTiles(await SOURCES[kind](), undefined);
  expect(Buffer.from(await tiles.read(1, 1, 0))).toEqual(png);
  expect(await tiles.read(1, 1, 1)).toBeUndefined();
  expect(tiles.credit).toBe({ MBTiles: '© Test chart', PMTiles: '', 'a server': '127.0.0.1' }[kind]);
  await tiles.close();
});

it('reads MBTiles in a read-only folder, past a stale lock, with its latest tile in a write-ahead log', async () => {
  const [written, path] = [SOURCES.MBTiles(), file('a.mbtiles')];
  const writer = new sqlite.Database(written);
  writer.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
  writer.run('INSERT INTO tiles VALUES (1, 0, 0, ?)', [png]);
  for (const ending of ['', '-wal']) cpSync(written + ending, path + ending);
  writer.close();
  mkdirSync(`${path}.lock`);
  chmodSync(dirname(path), 0o555);
  afterFile(() => chmodSync(dirname(path), 0o755));
  const state = () => [readdirSync(dirname(path)), readFileSync(path), readFileSync(`${path}-wal`)];
  const before = state();
  // Two at once, as replicas would. The last has been closed in WAL mode.
  for (const tiles of await Promise.all([path, path, written].map((each) => openTiles(each, undefined)))) {
    for (const place of [
      [1, 1, 0],
      [1, 0, 1],
    ])
      expect(Buffer.from(await tiles.read(...place))).toEqual(png);
    await tiles.close();
  }
  expect(state()).toEqual(before);
});

it('names the setting and the fault', async () => {
  const [vector, text] = [file('v.mbtiles'), file('notes.txt')];
  writeMbTiles(vector, [], 'pbf');
  writeFileSync(text, 'Hello');
  await expect(openTiles(vector, undefined)).rejects.toThrow(/^HALOCLINE_TILES: it holds vector tiles/);
  await expect(openTiles(text, undefined)).rejects.toThrow(/neither PMTiles nor MBTiles/);
  await expect(openTiles(file('absent'), undefined)).rejects.toThrow(/HALOCLINE_TILES: .*no such file/);
  await expect(openTiles('http://127.0.0.1/tiles', undefined)).rejects.toThrow(/must hold \{z\}/);
});
