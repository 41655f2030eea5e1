import { afterAll, expect, it } from 'vitest';
import { ModelServiceDefinition } from '#proto/model';
import { connectRpc } from '#runtime/network/rpc/rpc-client';
import { serveRpc } from '#runtime/network/rpc/rpc-server';
import { freePort } from '#runtime/system/ports';
import { Teardown } from '#runtime/service/teardown';
import { fjord, open } from '#test/campaigns';
import { largestGap } from '#test/dense';
import { reading } from '#test/fields';
import { remoteField } from '../planner/remote-field.js';
import { CampaignModels } from './campaign-models.js';
import { modelRpc } from './model-rpc.js';

const campaign = await open(
  fjord({ field: { covariance: { sd: 1.5, range: { lateral: 300, depth: 4, time: 5000 } } } }),
);
const { nodes } = campaign.chart.lattice;
const projection = new CampaignModels(campaign, {}, {});
const model = projection.fieldNamed('salinity').fused;
model.assimilate([3, 50, 200].map((node, k) => reading(nodes[node], 26 + k, 100 * k)));

const teardown = new Teardown();
afterAll(() => teardown.close());
const port = await freePort();
teardown.add(
  await serveRpc(
    ModelServiceDefinition,
    modelRpc({ reach: async () => ({ projection }) }),
    { host: '127.0.0.1', port },
    'secret',
  ),
);
const remote = remoteField(
  connectRpc(ModelServiceDefinition, `127.0.0.1:${port}`, 'secret', teardown),
  campaign,
  campaign.fields[0],
  () => 0,
);
const numbers = (answer) =>
  answer.length === undefined
    ? Object.keys(answer)
        .sort()
        .flatMap((key) => [...answer[key]])
    : answer;

it.each([
  ['map', 900],
  ['priorMap'],
  ['predict', [nodes[4], { ...nodes[5], time: 50 }], 700],
  ['score', 'eibv', [[nodes[1], nodes[2]], [nodes[1], nodes[9]], []], [nodes[7]], 900],
  ['score', { name: 'ucb', beta: 9, along: 'sum' }, [[nodes[1], nodes[2]]], []],
  ['scoreNodes', 'ivr', [nodes[7]], 900],
  ['scoreNodes', 'ei', [], undefined, [8, 3]],
  ['joint', nodes, [nodes[7]], 900],
])('a planner gets the same answer to %s over gRPC', async (question, ...parts) => {
  expect(
    largestGap(numbers(await remote[question](...parts)), numbers(model[question](...parts))),
  ).toBeLessThan(1e-9);
});

it('refuses an unknown criterion or node', async () => {
  await expect(remote.score('eivb', [], [])).rejects.toThrow('Did you mean "eibv"?');
  await expect(remote.scoreNodes('ivr', [], undefined, [9999])).rejects.toThrow('no node 9999');
});
