import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('halocline/package.json'));

/** A file that ships with the package, found alike from the source and from dist/. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
