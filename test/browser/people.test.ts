import { beforeAll, expect, it } from 'vitest';
import { button, card, expectAccessible, MARKUP, openPage, select, typePoints } from '#test/browser';
import { at } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { upWithPlatforms } from '#test/platforms';
import { client } from '#test/processes';

const PASSWORD = 'a long password';
const viewport = { width: 900, height: 640 };

describeWith('chromium', 'people in the control room', () => {
  let shore, admin, olga, piet;
  const vehicle = () => shore.api.get('campaigns/fjord/vehicles/a');
  const signIn = async (name) => {
    const page = await openPage(shore.url, { viewport });
    await page.getByLabel('Name').fill(name);
    await page.getByLabel('Password').fill(PASSWORD);
    await button(page, 'Sign in').click();
    await select(page, 'a');
    return page;
  };
  /** The API with the very token that a page holds. */
  const apiOf = async (page) =>
    client(
      shore.url,
      await page.evaluate(() => JSON.parse(globalThis.localStorage.getItem('halocline-session')).state.token),
    );

  beforeAll(async () => {
    shore = await upWithPlatforms(['a', 'b'], { field: { unit: '<b>PSU</b>' } });
    for (const name of ['a', 'b']) await shore.moveTo(name, 100, 100);
  });

  it('lets an admin add users and replace a vehicle’s token, and shows a refused name as text', async () => {
    admin = await openPage(shore.link.replace('/#', '/admin#'), { viewport });
    const users = admin.getByRole('region', { name: 'Users' });
    const add = async (name, role) => {
      await users.getByLabel("New user's name").fill(name);
      await users.getByLabel('Role', { exact: true }).selectOption(role);
      await users.getByLabel('Password').fill(PASSWORD);
      await button(users, 'Add user').click();
    };
    for (const [name, role] of [
      ['olga', 'operator'],
      ['piet', 'operator'],
      ['vera', 'viewer'],
    ]) {
      await add(name, role);
      await users.getByLabel(`Role of ${name}`).waitFor();
    }
    await button(admin, 'Replace the token of b').click();
    await button(admin, 'Replace it').click();
    const token = await admin.getByRole('region', { name: 'Vehicle tokens' }).locator('code').textContent();
    await shore.report('b', { battery: 77 }, token);
    await expect.poll(async () => (await shore.api.get('campaigns/fjord/vehicles/b')).battery).toBe(77);
    await expectAccessible(admin);
    expect(admin.errors).toEqual([]);

    await add(MARKUP, 'viewer');
    await users.getByRole('alert').getByText('use up to 64 letters').waitFor();
    expect(await users.getByLabel("New user's name").inputValue()).toBe(MARKUP);
  });

  it('refuses a wrong password, and a link that is not valid', async () => {
    const page = await openPage(`${shore.url}/#token=stale`, { viewport });
    await page.getByText('that link is no longer valid').waitFor();
    await page.getByLabel('Name').fill('olga');
    await page.getByLabel('Password').fill('not the password');
    await button(page, 'Sign in').click();
    await page.getByText('The name or the password is wrong.').waitFor();
    await expectAccessible(page);
    await page.close();
  });

  it('hands a vehicle from one operator to another, and only its pilot commands it', async () => {
    [olga, piet] = [await signIn('olga'), await signIn('piet')];
    await button(olga, 'Take charge').click();
    await card(piet, 'a').getByText('Pilot: olga').waitFor();
    expect(await button(piet, 'Go to').isDisabled()).toBe(true);
    expect(
      (await (await apiOf(piet)).post('campaigns/fjord/commands', { vehicle: 'a', type: 'hold' })).status,
    ).toBe(403);

    await button(piet, 'Ask for handover').click();
    await button(
      olga.getByRole('status').filter({ hasText: 'piet asks to take over.' }),
      'Hand over',
    ).click();
    await card(olga, 'a').getByText('Pilot: piet').waitFor();
    expect(await button(olga, 'Go to').isDisabled()).toBe(true);

    await button(piet, 'Go to').click();
    await typePoints(piet, [at(100, 200)]);
    await button(piet, 'Send').click();
    await expect.poll(async () => (await vehicle()).command?.history[0].actor).toBe('piet');
    await card(olga, 'a')
      .getByRole('list', { name: /^Stages/ })
      .getByText('Queued')
      .waitFor();
  });

  it('lets an operator who is not the pilot abort everything in two presses, and journals who did what', async () => {
    await button(olga, 'Abort all').click();
    await button(olga, 'Abort now').click();
    for (const name of ['a', 'b'])
      await card(piet, name).getByText('It has not confirmed the abort yet.').waitFor();
    await expect
      .poll(async () => (await shore.report('a', {})).commands.map(({ type }) => type))
      .toContain('abort');

    await piet.getByRole('tab', { name: 'Logbook' }).click();
    await button(piet, 'Who did what').click();
    for (const [who, what] of [
      ['olga', 'olga handed over to piet.'],
      ['piet', 'Ordered path'],
      ['olga', 'Ordered abort'],
    ])
      expect(
        await piet.getByRole('listitem').filter({ hasText: what }).first().locator('strong').textContent(),
      ).toBe(who);
    await button(piet, 'Notes').click();
  });

  it('shares the logbook at once, and keeps markup in entries, names and units as text', async () => {
    await olga.getByRole('tab', { name: 'Logbook' }).click();
    await olga.getByLabel('Logbook entry').fill(`${MARKUP}\n<script>alert(2)</script>`);
    await button(olga, 'Add entry').click();
    await piet.getByRole('listitem').getByText(`${MARKUP} <script>alert(2)</script>`).waitFor();

    const items = [0, 1].map((k) => ({
      id: `m${k}`,
      platform: MARKUP,
      ...shore.fix(200, 100 + k, { time: `2026-05-27T08:00:0${k}Z` }),
      values: { salinity: 25 },
    }));
    await shore.api.post('campaigns/fjord/observations', { items });
    await button(piet, 'Layers').click();
    await piet.getByLabel('Readings from').selectOption({ label: `Only ${MARKUP}` });
    await piet.getByText('Mean salinity (<b>PSU</b>)').waitFor();
    await button(piet, 'Plots').click();
    await piet.getByRole('figure', { name: 'salinity against time' }).getByText(MARKUP).waitFor();
    expect(await piet.locator('img[src=x], main b, main script').count()).toBe(0);
    await expectAccessible(piet);
    expect([...olga.errors, ...piet.errors]).toEqual([]);
    await Promise.all([olga.close(), piet.close()]);
  });

  it('offers a viewer no controls, and the server refuses what the page does not offer', async () => {
    const vera = await signIn('vera');
    await card(vera, 'a').getByText('Pilot: piet').waitFor();
    expect(await button(vera, /Abort|Go to|Release|handover|Acknowledge|^Auto$/).count()).toBe(0);
    expect(await vera.getByRole('navigation').getByRole('link').count()).toBe(2);
    await vera.getByRole('tab', { name: 'Logbook' }).click();
    await vera.getByRole('tabpanel').getByText(MARKUP).first().waitFor();
    expect(await vera.getByLabel('Logbook entry').count()).toBe(0);
    await vera.goto(`${shore.url}/admin/`);
    await vera.getByText('This page is for admins').waitFor();
    expect(vera.errors).toEqual([]);

    const api = await apiOf(vera);
    const { seq } = await api.get('campaigns/fjord');
    for (const [method, path, body] of [
      ['POST', '/commands', { vehicle: 'b', type: 'stop' }],
      ['POST', '/abort'],
      ['POST', '/logbook', { text: 'Hello' }],
      ['PATCH', '', { keepOut: [] }],
      ['PUT', '/vehicles/b/strategy', { name: 'lawnmower' }],
    ])
      expect((await api.request(method, `campaigns/fjord${path}`, body)).status).toBe(403);
    expect((await api.list('campaigns/fjord/actions')).filter((action) => action.seq > seq)).toEqual([]);

    await button(admin, 'Remove vera').click();
    await button(admin, 'Remove the user').click();
    await vera.getByText('Your session has ended').waitFor();
  });
});
