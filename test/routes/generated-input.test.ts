// Every route, driven from the OpenAPI document with values at and beyond the edges of their schemas.
import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { TOKEN } from '#test/processes';

const ROUNDS = Number(process.env.ROUNDS ?? 14);
const document = fjord({ vehicle: { link: { type: 'http' }, control: 'manual' } });
const { api, fetch, url, logged } = await inProcess(document, { hasThreads: true });
const { paths, components } = await api.get('openapi.json');
const { uniform } = seededRandom('generated input', process.env.SEED ?? 0);
const pick = (choices) => choices[Math.floor(uniform() * choices.length)];

const TEXTS = [
  '',
  ' ',
  '__proto__',
  'constructor',
  'toString',
  'a\0b',
  '\ud800',
  'ø😀',
  '../x',
  "'; --",
  '%',
  '-1',
  '1e999',
  'NaN',
  '9'.repeat(25),
  'x'.repeat(300),
];
const TIMES = [
  '9999-12-31T23:59:59.9999Z',
  '9999-12-31T23:59:59-12:00',
  '+010000-01-01T00:00:00Z',
  '0000-01-01T00:00:00+14:00',
  '0001-01-03T00:00:00Z',
  '9999-12-30T00:00:00Z',
  '1970-01-01T00:00:00Z',
  '2024-02-30T00:00:00Z',
];
const NUMBERS = [0, -0.5, 1, -1, 1e-320, 2 ** 31, 2 ** 53, 1e19, -1e308, 1e308];
const JUNK = [null, true, [], {}, [[]], ...TEXTS, ...NUMBERS];
/** What exists, so that a request gets past its look-ups. */
const { lat, lon } = at(100, 100);
const KNOWN = {
  campaign: ['fjord'],
  vehicle: ['auv-1'],
  platform: ['auv-1'],
  field: ['salinity'],
  variable: ['salinity'],
  lat: [lat, at(0, 200).lat],
  lon: [lon],
  depth: [0.5],
  line: [`LINESTRING(${lon} ${lat},${lon + 0.002} ${lat})`],
  role: ['viewer'],
  id: ['1', '2'],
  url: [null],
};

/** A value that fits the schema, unless it comes out `odd`, which is the chance of that at each leaf. */
function generate(given, key, odd) {
  const schema = given.$ref ? components.schemas[given.$ref.split('/').at(-1)] : given;
  // No address is made up, since the server would call it.
  if (key === 'url') return null;
  if (uniform() < odd / 4) return pick(JUNK);
  const isOdd = uniform() < odd;
  const forms = schema.anyOf ?? schema.oneOf;
  if (forms) return generate(pick(forms), key, odd);
  if (!isOdd && Object.hasOwn(KNOWN, key)) return pick(KNOWN[key]);
  if (schema.enum ?? 'const' in schema) return pick(schema.enum ?? [schema.const]);
  switch ([schema.type].flat()[0]) {
    case 'object': {
      const entries = Object.entries(schema.properties ?? {})
        .filter(([name]) => schema.required?.includes(name) || uniform() < 0.3)
        .map(([name, inner]) => [name, generate(inner, name, odd)]);
      if (schema.additionalProperties)
        entries.push([isOdd ? pick(TEXTS) : 'salinity', generate(schema.additionalProperties, '', odd)]);
      return Object.fromEntries(entries);
    }
    case 'array':
      return (
        schema.prefixItems?.map((inner) => generate(inner, key, odd)) ??
        Array.from({ length: (schema.minItems ?? 0) + Math.floor(3 * uniform()) }, () =>
          generate(schema.items ?? {}, key, odd),
        )
      );
    case 'integer':
    case 'number': {
      const { minimum = schema.exclusiveMinimum, maximum } = schema;
      return isOdd
        ? pick([...NUMBERS, minimum ?? 0, maximum ?? 0, minimum ?? 0, maximum ?? 0])
        : Math.min(maximum ?? 2, Math.max(2, minimum ?? 2));
    }
    case 'boolean':
      return uniform() < 0.5;
    default:
      if (schema.format === 'date-time' || /^(from|to|time)$/.test(key))
        return isOdd ? pick(TIMES) : pick(['2024-06-01T00:00:05Z', '2024-06-01T00:01:00Z']);
      return isOdd ? pick(TEXTS) : (schema.default ?? `name${Math.floor(3 * uniform())}`);
  }
}

/** A campaign that is sound but for one value. */
function nearlySound(odd) {
  const copy = structuredClone({ ...document, name: pick(['fjord', 'other']) });
  let [holder, key] = [copy, pick(Object.keys(copy))];
  while (typeof holder[key] === 'object' && uniform() < 0.85)
    [holder, key] = [holder[key], pick(Object.keys(holder[key]))];
  if (odd) holder[key] = pick([...JUNK, { file: pick(TEXTS) }]);
  return copy;
}

const inUrl = (value) => encodeURIComponent(String(value).toWellFormed());
const send = (method, address, body, type = 'application/json') =>
  fetch(`${url}${address}`, {
    method,
    body,
    headers: { authorization: `Bearer ${TOKEN}`, ...(body && { 'content-type': type }) },
  });

await api.post('campaigns/fjord/observations', {
  items: Array.from({ length: 30 }, (_, k) => ({
    id: `r${k}`,
    platform: 'auv-1',
    time: new Date(Date.UTC(2024, 5, 1, 0, 0, 3 * k)).toISOString(),
    ...at(100 + 9 * k, 100),
    depth: 0.5,
    values: { salinity: 27 + uniform() },
  })),
});

it('no route answers 500', { timeout: 3_600_000 }, async () => {
  const failures = [];
  const served = new Set();
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      path,
      method: method.toUpperCase(),
      ...operation,
    })),
  );
  // Those that change things come last, so that the others meet the campaign as it was made.
  for (const { path, method, parameters = [], requestBody } of operations.toSorted(
    (a, b) => (a.method !== 'GET') - (b.method !== 'GET'),
  )) {
    const schema = requestBody?.content['application/json'].schema;
    const isCampaign = schema?.properties?.area || path.endsWith('drafts/check');
    const rounds = schema || parameters.length > 1 ? ROUNDS : 3;
    for (let round = 0; round < rounds; round++) {
      const odd = round === 0 ? 0 : pick([0.1, 0.3, 0.6]);
      const values = parameters
        .filter(({ required }) => required || uniform() < odd)
        .map((each) => ({
          ...each,
          value: inUrl(generate(each.schema, each.name, each.name === 'campaign' ? odd / 10 : odd)),
        }));
      const query = values.filter((each) => each.in === 'query').map(({ name, value }) => `${name}=${value}`);
      const address = `${path.replace(/{(\w+)}/g, (_, key) => values.find(({ name }) => name === key).value)}?${query.join('&')}`;
      const body = isCampaign
        ? nearlySound(odd)
        : schema
          ? generate(schema, '', odd)
          : path.includes('/files/')
            ? 'lat,lon'
            : undefined;
      const { status } = await send(method, address, JSON.stringify(body));
      if (status < 400) served.add(`${method} ${path}`);
      if (status >= 500)
        failures.push(`${status} ${method} ${address} ${JSON.stringify(body)?.slice(0, 400)}`);
    }
  }
  expect(
    failures,
    logged
      .filter((line) => line.includes('"err"'))
      .join('')
      .slice(0, 9000),
  ).toEqual([]);
  // Or the requests would have been refused at the door.
  expect(served.size).toBeGreaterThan(operations.length / 2);
});

it.each([
  ['__proto__', 400],
  ['constructor', 201],
])('a campaign that names an upload called %s gets %i', async (file, status) => {
  const corners = document.area.boundary.map((corner) => `${corner.lat},${corner.lon}`);
  await send('PUT', `/api/v1/files/${file}`, ['lat,lon', ...corners].join('\n'), 'text/csv');
  const named = { ...document, name: `with-${file}`, area: { ...document.area, boundary: { file } } };
  expect((await api.post('campaigns', named)).status).toBe(status);
  expect((await api.request('GET', `campaigns/${named.name}`)).status).toBe(status === 201 ? 200 : 404);
});
