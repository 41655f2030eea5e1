import { randomLcg, randomNormal } from 'd3-random';

export interface Random {
  uniform: () => number;
  normal: () => number;
}

/** A stream fixed by its labels, such as (seed, 'truth', replicate). Other labels give an unrelated stream. */
export function seededRandom(...labels: (string | number)[]): Random {
  // FNV-1a, then an avalanche: neighbouring seeds of a congruential generator are correlated.
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(labels.join('/'))) hash = Math.imul(hash ^ byte, 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  const uniform = randomLcg(((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32);
  return { uniform, normal: randomNormal.source(uniform)() };
}
