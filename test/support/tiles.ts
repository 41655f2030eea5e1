// Tile files, written from their specifications.
import { writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import sqlite from 'node-sqlite3-wasm';

function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** One pixel of red, green and blue. */
export function solidPng(colour) {
  const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.from([0, 0, 0, 1, 0, 0, 0, 1, 8, 2, 0, 0, 0])),
    chunk('IDAT', deflateSync(Buffer.from([0, ...colour]))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

/** Each tile is [zoom, column, row from the south, bytes]. */
export function writeMbTiles(file, tiles, format = 'png') {
  const database = new sqlite.Database(file);
  database.exec(
    'CREATE TABLE metadata (name, value); CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)',
  );
  database.run(
    "INSERT INTO metadata VALUES ('format', ?), ('attribution', '<a href=x>&copy; Test chart</a>')",
    format,
  );
  for (const tile of tiles) database.run('INSERT INTO tiles VALUES (?, ?, ?, ?)', tile);
  database.close();
}

/** A version 3 archive with one PNG of under 128 bytes, at zoom 1. Ids 1 to 4 run along the Hilbert curve. */
export function writePmTiles(file, id, png) {
  const [directory, metadata] = [Buffer.from([1, id, 1, png.length, 1]), Buffer.from('{}')];
  const header = Buffer.alloc(127);
  header.write('PMTiles\x03');
  const data = 127 + directory.length + metadata.length;
  const sizes = [
    127,
    directory.length,
    127 + directory.length,
    metadata.length,
    data,
    0,
    data,
    png.length,
    1,
    1,
    1,
  ];
  sizes.forEach((value, k) => header.writeBigUInt64LE(BigInt(value), 8 + 8 * k));
  // Clustered, uncompressed twice, PNG, and zooms 1 to 1.
  header.set([1, 1, 1, 2, 1, 1], 96);
  writeFileSync(file, Buffer.concat([header, directory, metadata, png]));
}
