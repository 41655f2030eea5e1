import { text } from 'node:stream/consumers';
import askHidden from '@inquirer/password';
import type { AccountView } from '#lib/api/people';
import type { Role } from '#lib/api/roles';
import type { Page } from '#lib/api/views';
import { InputError } from '#lib/core/input-error';
import { type ConnectOptions, ControlClient } from './control-client.js';

export async function listUsers(options: ConnectOptions): Promise<void> {
  const control = await ControlClient.connect(options);
  const { items } = await control.request<Page<AccountView>>('GET', 'users?limit=10000');
  if (items.length === 0) console.error('There are no users. Add one with "halocline user add NAME".');
  for (const { name, role } of items) console.log(`${role.padEnd(9)}${name}`);
}

export async function addUser(name: string, options: ConnectOptions & { role: Role }): Promise<void> {
  const { role } = options;
  const control = await ControlClient.connect(options);
  await control.request('POST', 'users', { name, role, password: await readPassword(name) });
  console.log(`${name} can now sign in at ${control.origin}, as ${role}.`);
}

export async function setRole(name: string, role: Role, options: ConnectOptions): Promise<void> {
  await (await ControlClient.connect(options)).request('PATCH', pathOf(name), { role });
  console.log(`${name} now has the ${role} role.`);
}

export async function setPassword(name: string, options: ConnectOptions): Promise<void> {
  const control = await ControlClient.connect(options);
  await control.request('PATCH', pathOf(name), { password: await readPassword(name) });
  console.log(`${name} has a new password, and is signed out everywhere.`);
}

export async function removeUser(name: string, options: ConnectOptions): Promise<void> {
  await (await ControlClient.connect(options)).request('DELETE', pathOf(name));
  console.log(`${name} was removed.`);
}

function pathOf(name: string): string {
  return `users/${encodeURIComponent(name)}`;
}

/** Never an argument, which would show in the process list and the shell's history. */
async function readPassword(name: string): Promise<string> {
  if (!process.stdin.isTTY) {
    const piped = (await text(process.stdin)).replace(/\r?\n$/, '');
    if (!piped) throw new InputError('No password came. Run this at a terminal, or pipe the password in.');
    return piped;
  }
  const ask = (message: string): Promise<string> =>
    askHidden({ message }, { output: process.stderr }).catch(() => {
      throw new InputError('Nothing was changed.');
    });
  const password = await ask(`Password for ${name}:`);
  if (password !== (await ask('Again:'))) throw new InputError('The two differ, so nothing was changed.');
  return password;
}
