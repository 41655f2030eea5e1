// How one JSON Schema breaks those who relied on another. Whatever only adds is no break.
import { isDeepStrictEqual } from 'node:util';

const LOWER = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];

/**
 * With `isInput`, what was accepted must still be. Otherwise what was promised must still come.
 * `roots` are the two documents in which each side's $ref is looked up.
 */
export function schemaBreaks(before, after, { isInput, place = '', roots = [before, after] }) {
  const visited = new Set();

  function compare(was, is, at) {
    if (was?.$ref && is?.$ref) {
      if (visited.has(was.$ref + is.$ref)) return [];
      visited.add(was.$ref + is.$ref);
    }
    const [olds, news] = [variantsOf(was, roots[0]), variantsOf(is, roots[1])];
    const lost = olds
      .filter(({ type }) => isInput || type !== 'null')
      .flatMap((old) => {
        const found = news
          .filter((next) => fits(old.type, next.type))
          .map((next) => compareOne(old, next, at));
        return (
          found.sort((a, b) => a.length - b.length)[0] ?? [`${at} can no longer be ${old.type ?? 'anything'}`]
        );
      });
    const surprises = isInput ? [] : news.filter((next) => !olds.some((old) => fits(old.type, next.type)));
    const hasNewDefault =
      isInput && was?.default !== undefined && !isDeepStrictEqual(was.default, is?.default);
    return [
      ...lost,
      ...surprises.map(({ type }) => `${at} can now be ${type ?? 'anything'}`),
      ...(hasNewDefault ? [`${at} has another default`] : []),
    ];
  }

  function fits(was, is) {
    const [narrow, wide] = isInput ? [was, is] : [is, was];
    return narrow === wide || wide === undefined || (narrow === 'integer' && wide === 'number');
  }

  function compareOne(was, is, at) {
    const [oldValues, newValues] = [was, is].map(
      (schema) => schema.enum ?? ('const' in schema && [schema.const]),
    );
    const gone = oldValues && newValues ? oldValues.filter((value) => !newValues.includes(value)) : [];
    const [from, to] = isInput ? [is, was] : [was, is];
    const breaks = [
      ...gone.map((value) => `${at} has lost the value ${JSON.stringify(value)}`),
      ...(from.required ?? [])
        .filter((key) => !to.required?.includes(key) && (isInput || is.properties?.[key]))
        .map((key) => `${at}.${key} is ${isInput ? 'now required' : 'no longer always there'}`),
      ...(isInput
        ? narrowings(was, is, !oldValues && newValues).map((key) => `${at} has a tighter ${key}`)
        : []),
    ];
    for (const [key, schema] of Object.entries(was.properties ?? {}))
      breaks.push(
        ...(is.properties?.[key]
          ? compare(schema, is.properties[key], `${at}.${key}`)
          : [`${at}.${key} is gone`]),
      );
    for (const key of ['items', 'additionalProperties', 'propertyNames'])
      if (was[key] !== false && (was[key] || is[key]) && is[key] !== false)
        breaks.push(...compare(was[key], is[key], `${at}[]`));
    was.prefixItems?.forEach((item, k) => breaks.push(...compare(item, is.prefixItems?.[k], `${at}[${k}]`)));
    return breaks;
  }

  return compare(before, after, place);
}

function narrowings(was, is, isNowListed) {
  return [
    ...LOWER.filter((key) => is[key] > (was[key] ?? -Infinity)),
    ...UPPER.filter((key) => is[key] < (was[key] ?? Infinity)),
    // Whether one pattern holds another cannot be told in general.
    ...['pattern', 'format', 'multipleOf'].filter((key) => key in is && is[key] !== was[key]),
    ...(isNowListed ? ['list of values'] : []),
    ...(is.additionalProperties === false && was.additionalProperties !== false ? ['set of keys'] : []),
  ];
}

function variantsOf(schema, root) {
  if (typeof schema !== 'object') return [{}];
  if (schema.$ref)
    return variantsOf(
      schema.$ref
        .split('/')
        .slice(1)
        .reduce((part, key) => part[key], root),
      root,
    );
  const options = schema.anyOf ?? schema.oneOf ?? (schema.allOf?.length === 1 && schema.allOf);
  if (options) return options.flatMap((option) => variantsOf(option, root));
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}
