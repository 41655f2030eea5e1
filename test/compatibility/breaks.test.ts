import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { schemaBreaks } from './schema-breaks.js';
import { BASELINE } from './surface.js';
import { cliBreaks, openApiBreaks } from './surface-breaks.js';

/** Makes each change to a copy of the real baseline. An empty `expected` marks an addition. */
function judge(name, breaks, changes) {
  const baseline = JSON.parse(readFileSync(join(BASELINE, `${name}.json`), 'utf8'));
  describe(`a change to ${name}`, () =>
    it.each(changes)('%s', (_, change, expected) => {
      const changed = structuredClone(baseline);
      change(changed);
      expect(breaks(baseline, changed)).toEqual(expected ? [expect.stringContaining(expected)] : []);
    }));
}

const route = (api, method) => api.paths['/api/v1/campaigns/{campaign}/observations'][method];
const itemOf = ({ content }) => content['application/json'].schema.properties.items.items;
const sent = (api) => itemOf(route(api, 'post').requestBody);
const listed = (api) => itemOf(route(api, 'get').responses[200]);
const limit = (api) => route(api, 'get').parameters.find(({ name }) => name === 'limit');

judge('openapi', openApiBreaks, [
  ['adds a route', (api) => (api.paths['/new'] = { get: { responses: {} } }), ''],
  ['adds an optional key to a body', (api) => (sent(api).properties.note = { type: 'string' }), ''],
  [
    'adds a key to an answer',
    (api) => (listed(api).required.push('note'), (listed(api).properties.note = {})),
    '',
  ],
  ['raises a limit', (api) => limit(api).schema.maximum++, ''],
  ['drops a route', (api) => delete api.paths['/api/v1/campaigns'].get, 'GET /api/v1/campaigns is gone'],
  ['drops a key of an answer', (api) => delete listed(api).properties.lat, 'lat is gone'],
  [
    'lets an answer be null',
    (api) => (listed(api).properties.lat.type = ['number', 'null']),
    'can now be null',
  ],
  ['requires a key of a body', (api) => sent(api).required.push('depth'), 'depth is now required'],
  ['lowers a limit', (api) => limit(api).schema.maximum--, 'tighter maximum'],
  ['requires a parameter', (api) => (limit(api).required = true), 'limit is now required'],
  ['raises a role', (api) => (route(api, 'get')['x-role'] = 'admin'), 'higher role'],
]);

const vehicle = (schema) => schema.properties.vehicles.items.properties;
const links = (schema) => vehicle(schema).link.oneOf ?? vehicle(schema).link.anyOf;

judge('campaign.schema', (was, is) => schemaBreaks(was, is, { isInput: true }), [
  ['adds a control mode', (schema) => vehicle(schema).control.enum.push('new'), ''],
  ['adds a link', (schema) => links(schema).push({ type: 'object', required: ['new'] }), ''],
  ['drops a control mode', (schema) => vehicle(schema).control.enum.shift(), 'has lost the value'],
  ['drops a key of one link', (schema) => delete links(schema)[0].properties.guidance, 'guidance is gone'],
  ['changes a default', (schema) => (links(schema)[0].properties.port.default = 1), 'another default'],
  ['changes a type', (schema) => (vehicle(schema).speed.type = 'string'), 'can no longer be number'],
]);

judge('cli', cliBreaks, [
  ['adds a flag', (cli) => (cli['halocline up']['--new'] = { required: false, takes: 'nothing' }), ''],
  ['drops a command', (cli) => delete cli['halocline user add'], 'user add is gone'],
  ['drops a flag', (cli) => delete cli['halocline up']['--speed'], '--speed is gone'],
  ['gives a switch a value', (cli) => (cli['halocline up']['--simulate'].takes = 'a value'), 'took nothing'],
  ['requires an argument', (cli) => (cli['halocline up']['argument 1'].required = true), 'now required'],
  ['drops a choice', (cli) => cli['halocline serve']['argument 1'].choices.pop(), 'lost a choice'],
]);
