// Writes docs/campaign.schema.json from the built schema.
import { writeFileSync } from 'node:fs';
import { z } from 'zod';
import { campaignSchema } from '#lib/campaign/campaign-schema';
import { LINK_KINDS } from '#lib/links/registry';

writeFileSync(
  'docs/campaign.schema.json',
  `${JSON.stringify(z.toJSONSchema(campaignSchema(LINK_KINDS), { io: 'input' }), null, 2)}\n`,
);
