// A later release may refuse what an earlier one took, such as a seabed whose sign is in doubt. A stored campaign must still open.
import { describeProblem, DocumentError, type Path } from '#lib/core/schema/problems';

/** A part of the settings that a campaign is opened without. */
export interface SetAside {
  path: Path;
  reason: string;
}

/** How deep the parts lie that can be done without. Any other key goes whole. */
const DEPTHS: Partial<Record<PropertyKey, number>> = { area: 2, fields: 3, vehicles: 3 };

/** Opens a document, without as few of its parts as it must. Where that does not help, the first refusal stands. */
export async function openWithout<Opened>(
  document: unknown,
  open: (document: unknown) => Promise<Opened>,
): Promise<Opened & { setAside: SetAside[] }> {
  const setAside: SetAside[] = [];
  for (let first: unknown; ;) {
    try {
      return { ...(await open(without(document, setAside))), setAside };
    } catch (error) {
      first ??= error;
      const problem = error instanceof DocumentError ? error.problems[0] : undefined;
      const path = problem && partAt(problem.path);
      if (!path || setAside.some((part) => part.path.join() === path.join())) throw first;
      setAside.push({ path, reason: describeProblem(problem) });
    }
  }
}

export function without(document: unknown, parts: readonly SetAside[]): unknown {
  if (parts.length === 0) return document;
  const copy = JSON.parse(JSON.stringify(document)) as object;
  for (const { path } of parts) {
    const parent = path
      .slice(0, -1)
      .reduce<object>((inner, key) => (Reflect.get(inner, key) ?? {}) as object, copy);
    const key = path[path.length - 1];
    if (key === 'prior') Reflect.set(parent, key, 'estimate');
    else Reflect.deleteProperty(parent, key);
  }
  return copy;
}

export function warningOf({ reason }: SetAside): string {
  return `A stored setting is no longer accepted, and is left out. Nothing is planned until it is mended. ${reason}`;
}

function partAt(path: Path): Path | undefined {
  // Less water than before leaves no node, or no way to the end.
  if (path.length === 1 && path[0] === 'area') return ['area', 'seabed'];
  if (path[0] === 'vehicles' && path[2] === 'budget') return [...path.slice(0, 2), 'end'];
  const depth = DEPTHS[path[0]] ?? 1;
  return path.length >= depth ? path.slice(0, depth) : undefined;
}
