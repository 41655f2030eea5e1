import { createReadStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Netcdf4Writer } from '#lib/data/formats/export/netcdf4-writer';

/** HDF5 is not written from front to back, so the file is made in a temporary folder and sent from there. */
export async function* netcdfFile(write: (file: Netcdf4Writer) => unknown): AsyncGenerator<Uint8Array> {
  const h5 = await import('h5wasm/node');
  const hdf5 = await h5.ready;
  hdf5.activate_throwing_error_handler();
  const folder = await mkdtemp(join(tmpdir(), 'halocline-export-'));
  try {
    const path = join(folder, 'export.nc');
    const file = new h5.File(path, 'w', { track_order: true });
    try {
      await write(new Netcdf4Writer(hdf5, file));
    } finally {
      file.close();
    }
    yield* createReadStream(path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
