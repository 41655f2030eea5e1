/** The rooms of lib/. Each imports only from those before it. */
const ROOMS = [
  'core',
  'protocols',
  'field',
  'planning',
  'api',
  'data',
  'campaign',
  'fleet',
  'links',
  'results',
  'simulation',
];

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const inRooms = (rooms) => `^lib/(${rooms.join('|')})/`;

export default {
  forbidden: [
    forbid('no-cycles', { pathNot: 'generated' }, { circular: true }),
    forbid('resolvable', {}, { couldNotResolve: true }),
    forbid(
      'no-dev-dependencies',
      {},
      { dependencyTypes: ['npm-dev', 'npm-no-pkg'], dependencyTypesNot: ['type-only'] },
    ),
    forbid('lib-is-lowest', { path: '^lib/' }, { path: '^(runtime|services|cli)/' }),
    forbid('lib-does-no-io', { path: '^lib/' }, { dependencyTypes: ['core'] }),
    forbid('lib-is-in-rooms', {}, { path: '^lib/', pathNot: inRooms(ROOMS) }),
    ...ROOMS.map((room, k) =>
      forbid(
        `${room}-looks-down`,
        { path: inRooms([room]) },
        { path: '^lib/', pathNot: inRooms(ROOMS.slice(0, k + 1)) },
      ),
    ),
    forbid('runtime-below-services', { path: '^runtime/' }, { path: '^(services|cli)/' }),
    forbid(
      'services-stand-alone',
      { path: '^services/([^/]+)/' },
      { path: '^(services|cli)/', pathNot: '^services/$1/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules|generated' },
    exclude: { path: '\\.test\\.ts$' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['halocline-source', 'import', 'require', 'node', 'default'],
    },
  },
};
