import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, expect, it } from 'vitest';
import { loadPlugins } from '#runtime/plugins/load-plugins';
import { at, fjord, open } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { ROOT } from '#test/needs';
import { atStart } from '#test/plugins';
import { scratch } from '#test/processes';

const [SCRIPT, PYTHON] = ['whole-api.mts', 'whole_api.py'].map((name) =>
  join(import.meta.dirname, 'baseline/plugins', name),
);

it('still compiles the recorded plug-in, and exports the module that it imports', () => {
  const program = ts.createProgram([SCRIPT], {
    ...{
      strict: true,
      skipLibCheck: true,
      module: ts.ModuleKind.NodeNext,
      lib: ['lib.es2023.d.ts'],
      types: ['node'],
    },
    paths: { 'halocline/plugin': [join(ROOT, 'runtime/plugins/plugin.ts')] },
  });
  const faults = program.getSemanticDiagnostics(program.getSourceFile(SCRIPT));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
  expect(JSON.parse(readFileSync(join(ROOT, 'package.json'))).exports).toHaveProperty(['./plugin', 'types']);
});

describeWith('python3', 'the recorded plug-ins', () => {
  beforeAll(() => loadPlugins([SCRIPT, PYTHON]));

  it.each(['whole-api', 'whole-api-py'])('%s is told what a built-in strategy would be', async (name) => {
    const report = join(scratch(), 'told.json');
    const vehicle = {
      end: at(100, 500),
      surfaceEvery: 300,
      strategy: { name, report, count: 3, criterion: 'by-place' },
    };
    const campaign = await open(
      fjord({ vehicle, field: { covariance: { kernel: 'cauchy', sd: 1.5, range: { lateral: 300 } } } }),
    );
    const { chart, frame } = campaign;
    const [{ start, end }] = campaign.vehicles;
    const pending = [{ ...start, east: start.east + 50, depth: 0.5 }];
    const memory = {
      previous: end,
      progress: 4,
      tour: [end],
      otherTours: [[start]],
      travelled: 100,
      pending,
    };
    const { model, strategy, situation } = atStart(campaign, memory);
    const { position } = situation;
    const target = { ...start, east: start.east + 80, depth: 1.5 };

    expect(await strategy(situation)).toEqual({
      waypoints: [target],
      candidates: [{ waypoints: [target], score: 1 }],
      progress: 5,
      tour: [start],
    });
    const told = JSON.parse(readFileSync(report, 'utf8'));
    const [design] = told.design;
    const [estimate, map, joint] = [
      model.predict([target]),
      model.map(),
      model.joint([position, target], pending),
    ];
    const near = (value) => expect.closeTo(value, 6);
    const { lat, lon } = frame.toLatLon(target);
    expect(told).toEqual({
      options: [80, 3, true, 'port', 'by-place'],
      facts: [position, end, 4, [end], pending, [[start]], 0, 1],
      vehicle: ['auv-1', 'auv', 1.5, 100, 15, 0, 300, start, end, { east: 0, north: 0 }],
      threshold: 28,
      predict: [[...estimate.mean], [Math.sqrt(estimate.variance[0])]],
      design: [0, 1].map(() =>
        expect.arrayContaining([expect.objectContaining({ north: near(start.north) })]),
      ),
      score: [
        model.score('eibv', [design], pending).map(near),
        model.score({ name: 'ucb', beta: 2 }, [design], [...pending, target]).map(near),
        [near(model.score({ name: 'ucb', beta: 4 }, [design], pending)[0] - 28)],
      ],
      joint: [
        [...joint.mean],
        [[...joint.covariance.slice(0, 2)], [...joint.covariance.slice(2)]],
        [...joint.noiseVariance],
      ],
      map: JSON.parse(
        JSON.stringify([
          chart.lattice.nodes,
          [...map.mean],
          [...map.variance].map(Math.sqrt),
          [...model.priorMap().mean],
        ]),
      ),
      water: JSON.parse(
        JSON.stringify([[0.5, 1.5], 50, chart.waypoints, chart.water.boundary, chart.water.keepOuts]),
      ),
      safe: [true, false, true, 100],
      route: [[target], null],
      degrees: [lat, lon, { east: near(target.east), north: near(target.north) }],
      budget: [2000, 1900, near(80), true],
    });
  });
});
