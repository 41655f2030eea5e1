// Lets a plug-in import halocline/plugin from any folder, and be written in TypeScript.
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const TYPESCRIPT = /^file:.*\.m?ts$/;

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier === 'halocline/plugin') return next(new URL('../plugin.js', import.meta.url).href, context);
  try {
    return await next(specifier, context);
  } catch (error) {
    // TypeScript names a file by what it would be compiled to.
    if (!TYPESCRIPT.test(context.parentURL ?? '') || !/^\..*\.m?js$/.test(specifier)) throw error;
    return next(specifier.replace(/js$/, 'ts'), context);
  }
};

export const load: LoadHook = async (url, context, next) => {
  if (!TYPESCRIPT.test(url)) return next(url, context);
  const { transform } = await import('sucrase');
  const filePath = fileURLToPath(url);
  const { code } = transform(await readFile(filePath, 'utf8'), {
    transforms: ['typescript'],
    disableESTransforms: true,
    filePath,
  });
  return { format: 'module', source: code, shortCircuit: true };
};
