// What processes use, from Linux's /proc.
import { readdirSync, readFileSync } from 'node:fs';

function stat(pid) {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ').map(Number);
    return {
      parent: fields[1],
      own: (fields[11] + fields[12]) / 100,
      ended: (fields[13] + fields[14]) / 100,
      pages: fields[21],
    };
  } catch {
    return { own: 0, ended: 0, pages: 0 };
  }
}

/** With `hasWorkers`, those of its children too, as for PostgreSQL. */
export function cpuSeconds(pid, hasWorkers) {
  const { own, ended } = stat(pid);
  if (!hasWorkers) return own;
  const others = readdirSync('/proc').filter(Number).map(stat);
  return others.reduce((sum, other) => sum + (other.parent === pid ? other.own : 0), own + ended);
}

export function residentMegabytes(pid) {
  return Math.round((stat(pid).pages * 4096) / 1e6);
}
