// Writes docs/campaign.schema.json from the built schema.
import { writeFileSync } from 'node:fs';
import { z } from 'zod';
import { campaignSchema } from '#lib/campaign/campaign-schema';

writeFileSync(
  'docs/campaign.schema.json',
  `${JSON.stringify(z.toJSONSchema(campaignSchema, { io: 'input' }), null, 2)}\n`,
);
