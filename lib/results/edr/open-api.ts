/** Where a value is data or a map of names, so that its keys are not keywords. */
const OF_NAMES = ['properties', 'paths', 'responses', 'content', 'schemas', 'securitySchemes'];

/** The EDR routes of an OpenAPI 3.1 document as OpenAPI 3.0, the only version that OWSLib reads. */
export function edrOpenApi30(document: object): object {
  const { info, components, security, paths } = document as Record<string, object>;
  const own = Object.entries(paths).filter(([path]) => /\/edr(\/|$)/.test(path));
  return { openapi: '3.0.3', info, components, security, paths: downgrade(Object.fromEntries(own), true) };
}

/** Their schemas are of parameters only, where the versions differ in these keywords. */
function downgrade(value: unknown, isOfNames = false): unknown {
  if (Array.isArray(value)) return value.map((item) => downgrade(item));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).flatMap(([key, part]: [string, unknown]): [string, unknown][] => {
    if (isOfNames) return [[key, downgrade(part)]];
    // 3.0's patterns have no Unicode classes.
    if (key === 'pattern' && String(part).includes('\\p{')) return [];
    if (key === 'const') return [['enum', [part]]];
    if (/^exclusiveM/.test(key))
      return [
        [key, true],
        [key.replace('exclusiveM', 'm'), part],
      ];
    return [[key, downgrade(part, OF_NAMES.includes(key))]];
  });
  return Object.fromEntries(entries);
}
