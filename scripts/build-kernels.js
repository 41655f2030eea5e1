// Compiles lib/core/numerics/assembly to WebAssembly, and wraps it as a module so that loading it reads no file.
import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FOLDER = 'lib/core/numerics/generated';
const FLAGS = `--outFile kernels.wasm -O3 --runtime stub --noAssert --enable simd,threads
  --importMemory --noExportMemory --sharedMemory --initialMemory 64 --maximumMemory 65536`;

const { error, stderr } = await asc.main(['lib/core/numerics/assembly/index.ts', ...FLAGS.split(/\s+/)], {
  writeFile(_, bytes) {
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(`${FOLDER}/binary.ts`, `export const BINARY = new Uint8Array([${bytes.join()}]);\n`);
  },
});
if (error) throw new Error(stderr.toString());
