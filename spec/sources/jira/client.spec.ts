import assert from 'node:assert/strict';
import { beforeEach, describe, it } from 'node:test';
import { isClosed, storiesOf } from '../../../lib/catalogue/progress.ts';
import { loadCatalogue } from '../../../lib/catalogue.ts';
import { issue, jiraServer, TOKEN } from './server.ts';

const CRITERIA = 'Scenario: Pay\nWhen I pay\nThen I am thanked';
const issues = [issue('A-1', { description: CRITERIA })];
const pull = ({ url }, more = {}, progress = undefined) =>
  loadCatalogue('jira', { jira: { url, jql: 'project = A', ...more }, progress });
const on = (resource, reply) => (url) => (url.pathname.endsWith(resource) ? reply : undefined);
const ofSoftware = (type) => ({ custom: `com.pyxis.greenhopper.jira:${type}` });

beforeEach(() => Object.assign(process.env, { JIRA_API_TOKEN: TOKEN, JIRA_EMAIL: 'me@example.test' }));

describe('the login to Jira', () => {
  it('is confirmed before any search, also when the deployment is set', async (t) => {
    const server = await jiraServer(t, { cloud: true, issues, meddle: on('myself', [401, '']) });
    for (const deployment of [undefined, 'cloud']) {
      await assert.rejects(pull(server, { deployment }), /Authentication failed.*api\.atlassian\.com\/ex\/jira/);
    }
    assert.ok(!server.requests.some(({ pathname }) => pathname.includes('search')));
  });

  it('has failed if a later answer is for an anonymous user', async (t) => {
    const meddle = on('search', [200, { issues, total: 1 }, { 'X-AUSERNAME': 'anonymous' }]);
    await assert.rejects(pull(await jiraServer(t, { issues, meddle })), /Has JIRA_API_TOKEN expired\?$/);
  });

  it('drops the email address for a Data Center that takes it for anonymous, or forbids it', async (t) => {
    for (const reply of [
      [200, {}, { 'X-AUSERNAME': 'anonymous' }],
      [403, '<html/>'],
    ]) {
      const meddle = (_url, { headers }) => (headers.authorization.startsWith('Basic') ? reply : undefined);
      assert.equal(storiesOf(await pull(await jiraServer(t, { issues, meddle }))).length, 1);
    }
  });

  it('asks for the email address when Cloud answers 403', async (t) => {
    delete process.env.JIRA_EMAIL;
    const server = await jiraServer(t, {
      meddle: () => [403, { error: 'Failed to parse Connect Session Auth Token' }],
    });
    for (const deployment of [undefined, 'cloud'])
      await assert.rejects(pull(server, { deployment }), /403.*JIRA_EMAIL/);
  });

  it('is a warning where it cannot be confirmed', async (t) => {
    const REPLIES = [
      [[401, { code: 401, message: 'Unauthorized; scope does not match' }], /not confirmed.*read:jira-user/],
      [[404, ''], /not confirmed.*myself answered 404/],
    ];
    for (const [reply, told] of REPLIES) {
      const { warnings } = await pull(await jiraServer(t, { cloud: true, issues, meddle: on('myself', reply) }));
      assert.match(warnings[0].message, told);
    }
    assert.equal((await pull(await jiraServer(t, { cloud: true, issues }))).warnings, undefined);
  });

  it('links to the site, not to the gateway', async (t) => {
    const meddle = on('serverInfo', [200, { deploymentType: 'Cloud', baseUrl: 'https://shop.example.test' }]);
    const server = await jiraServer(t, { cloud: true, issues, meddle, at: '/ex/jira/1-2' });
    for (const deployment of [undefined, 'cloud']) {
      assert.equal(storiesOf(await pull(server, { deployment }))[0].link, 'https://shop.example.test/browse/A-1');
    }
  });

  it('outlasts a rate limit that asks for no wait', async (t) => {
    const replies = [[429, '', { 'retry-after': '0', 'X-AUSERNAME': 'anonymous' }]];
    const said = [];
    await pull(await jiraServer(t, { issues, meddle: () => replies.shift() }), {}, (line) => said.push(line));
    assert.match(said[0], /answered 429; trying again in 1\.0 s/);
  });
});

describe('a Jira in another language', () => {
  it('is asked for English, and read by what is never translated', async (t) => {
    const known = [
      { id: 'c1', name: 'Akzeptanzkriterien', untranslatedName: 'Acceptance Criteria' },
      { id: 'c2', name: 'Schätzung', schema: ofSoftware('jsw-story-points') },
      { id: 'c3', name: 'Epos-Verknüpfung', schema: ofSoftware('gh-epic-link') },
      { id: 'c4', name: 'Epos-Name', schema: ofSoftware('gh-epic-label') },
    ];
    const server = await jiraServer(t, {
      known,
      issues: [
        issue('A-1', { c1: CRITERIA, c2: 5, c3: 'A-2' }),
        issue('A-2', { issuetype: { name: 'Epos' }, c4: 'Zahlen' }),
        issue('A-3', { issuetype: { name: 'Epos', untranslatedName: 'Epic' } }),
        issue('A-4', { issuetype: { name: 'Unteraufgabe', hierarchyLevel: -1 } }),
        issue('A-5', { issuetype: { name: 'Story' }, c2: 1, c3: 'A-2', c4: 'Once an epic' }),
      ],
    });

    const { epics } = await pull(server);
    const read = epics.flatMap(({ id, stories }) => stories.map((it) => [id, it.id, it.points, it.scenarios.length]));
    assert.deepEqual(read, [
      ['A-2', 'A-1', 5, 1],
      ['A-2', 'A-5', 1, 0],
    ]);
    for (const { headers } of server.requests) {
      assert.deepEqual([headers['accept-language'], headers['x-force-accept-language']], ['en', 'true']);
    }
  });

  it("takes settings in the account's language", async (t) => {
    const meddle = ({ pathname }, { headers }) => {
      const isEnglish = 'x-force-accept-language' in headers;
      if (pathname.endsWith('search') && isEnglish) return [400, { errorMessages: ['No status "Fertig".'] }];
      if (pathname.endsWith('field') && !isEnglish) return [200, [{ id: 'description', name: 'Beschreibung' }]];
    };
    const server = await jiraServer(t, { issues, meddle });
    const catalogue = await pull(server, { jql: 'status = Fertig', fields: { criteria: 'Beschreibung' } });
    assert.equal(storiesOf(catalogue)[0].scenarios.length, 1);
  });

  it("asks again in the account's language when a query finds nothing", async (t) => {
    const meddle = ({ pathname }, { headers }) =>
      pathname.endsWith('jql') && 'x-force-accept-language' in headers ? [200, { issues: [] }] : undefined;
    assert.equal(storiesOf(await pull(await jiraServer(t, { cloud: true, issues, meddle }))).length, 1);
  });

  it('has a story closed when the category of its status is "done"', async (t) => {
    const inStatus = (key, name, category, resolution = null) =>
      issue(key, { status: { name, statusCategory: { key: category } }, resolution });
    const server = await jiraServer(t, {
      issues: [
        inStatus('A-1', 'Fertig', 'done'),
        inStatus('A-2', 'Done', 'done'),
        inStatus('A-3', 'Accepted', 'new'),
        inStatus('A-4', 'Erneut geöffnet', 'indeterminate', { name: 'Behoben' }),
      ],
    });
    assert.deepEqual(
      storiesOf(await pull(server)).map((story) => [story.status, isClosed(story)]),
      [
        ['Fertig', true],
        ['Done', true],
        ['Accepted (not done)', false],
        ['Erneut geöffnet', false],
      ],
    );
  });
});

describe('a criteria field that the user names', () => {
  it('is the only one that is read, even when it is empty', async (t) => {
    const catalogue = await pull(await jiraServer(t, { issues }), { fields: { criteria: 'customfield_1' } });
    assert.deepEqual(storiesOf(catalogue)[0].scenarios, []);
  });
});
