import { expect, it } from 'vitest';
import { ScoreRequest } from '#proto/model';
import { loadPlugins } from '#runtime/plugins/load-plugins';
import { at, fjord, open } from '#test/campaigns';
import { writePlugin } from '#test/plugins';
import { CampaignModels } from './campaign-models.js';
import { modelRpc } from './model-rpc.js';

it("scores a client's designs by a plug-in's criterion, with its options", async () => {
  const code = `export default defineCriterion({
    name: 'upper', options: { z: { type: 'number' } }, value: ({ mean, sd }, { z }) => mean + z * sd });`;
  await loadPlugins([writePlugin('upper.mjs', code)]);
  const projection = new CampaignModels(await open(fjord()), {}, {});
  const rpc = modelRpc({ reach: async () => ({ projection }) });
  const designs = [100, 300].map((east) => ({ positions: [{ ...at(east, 100), depth: 0.5 }] }));
  const score = async (criterion, parameters) =>
    (await rpc.score(ScoreRequest.create({ field: { field: 'salinity' }, criterion, parameters, designs })))
      .gains;

  expect(await score('upper', { options: '{ "z": 3 }' })).toEqual(
    (await score('ucb', { beta: 9 })).map((gain) => expect.closeTo(gain, 9)),
  );
  await expect(score('upper')).rejects.toThrow('does not take these settings: z: is missing');
  await expect(score('upper', { options: 'z=3' })).rejects.toThrow('must be a JSON object');
});
