import { z } from 'zod';
import { ROLES } from './roles.js';

export const person = z.object({ name: z.string(), role: z.enum(ROLES) });
/** A user, or an API token. */
export const accountView = person.extend({ createdAt: z.string().meta({ format: 'date-time' }) });
export const sessionView = z.object({ token: z.string(), user: person });
export const auditView = z.object({
  time: z.string().meta({ format: 'date-time' }),
  actor: z.string(),
  action: z.string(),
});

export type Person = z.infer<typeof person>;
export type AccountView = z.infer<typeof accountView>;
export type SessionView = z.infer<typeof sessionView>;
export type AuditView = z.infer<typeof auditView>;
