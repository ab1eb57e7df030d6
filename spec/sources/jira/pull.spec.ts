import assert from 'node:assert/strict';
import { beforeEach, describe, it } from 'node:test';
import { inspect } from 'node:util';
import { loadCatalogue } from '../../../lib/catalogue.ts';
import { project } from '../../project.ts';
import { issue, jiraServer, TOKEN } from './server.ts';

const CRITERIA = 'Scenario: Pay\n*When* I pay\n*Then* I am thanked';
const STEPS = [
  { kind: 'when', text: 'I pay' },
  { kind: 'then', text: 'I am thanked' },
];
const adf = (text) => ({
  type: 'doc',
  content: text.split('\n').map((line) => ({ type: 'paragraph', content: [{ type: 'text', text: line }] })),
});
const THREE = ['A-1', 'A-2', 'A-3'].map((key) => issue(key, { description: CRITERIA }));
const pull = ({ url }, more = {}, progress = undefined) =>
  loadCatalogue('jira', { jira: { url, jql: 'project = A', ...more }, progress });
const outline = ({ epics }) => epics.map(({ title, stories }) => `${title}: ${stories.map(({ id }) => id)}`);
const onSearch = (reply) => (url, request) => (url.pathname.includes('search') ? reply(url, request) : undefined);

describe('Jira', () => {
  beforeEach(() => Object.assign(process.env, { JIRA_API_TOKEN: TOKEN, JIRA_EMAIL: 'me@example.test' }));

  it('reads Cloud page by page', async (t) => {
    const parent = { key: 'A-9', fields: { summary: 'Paying' } };
    const server = await jiraServer(t, {
      cloud: true,
      issues: [
        issue('A-1', {
          parent,
          customfield_1: adf(CRITERIA.replaceAll('*', '')),
          description: adf('But no'),
          customfield_2: null,
          customfield_3: 3,
          status: { name: 'Done' },
        }),
        issue('A-9', { issuetype: { name: 'Épique', hierarchyLevel: 1 } }),
        issue('A-2', { issuetype: { name: 'Chore', subtask: true }, parent: { key: 'A-1' } }),
        issue('A-3', { customfield_1: adf(' '), description: adf('Scenario: Bad\nAnd first') }),
        issue('A-4'),
      ],
    });
    const said = [];
    const catalogue = await pull(server, {}, (line) => said.push(line));
    assert.deepEqual(outline(catalogue), ['Paying: A-1', 'No epic: A-3,A-4']);
    const story = {
      id: 'A-1',
      title: 'Title of A-1',
      points: 3,
      status: 'Done',
      link: `${server.url}/browse/A-1`,
      steps: [],
    };
    assert.deepEqual(catalogue.epics[0].stories[0], { ...story, scenarios: [{ name: 'Pay', steps: STEPS }] });
    assert.match(catalogue.epics[1].stories[0].problem, /^line 2 of its criteria: "And" cannot come first/);
    assert.equal(said.at(-1), 'Jira: 5 issues read');
  });

  it('reads Data Center with a bearer token, and looks up linked epics', async (t) => {
    const issues = ['A-8', 'A-8', 'A-9'].map((epic, at) =>
      issue(`A-${at}`, { customfield_4: epic, customfield_1: CRITERIA }),
    );
    const server = await jiraServer(t, { cloud: false, issues, hidden: [issue('A-8')] });
    const catalogue = await pull(server, { jql: undefined, filter: 'Our "work"' });
    assert.deepEqual(outline(catalogue), ['Title of A-8: A-0,A-1', 'A-9: A-2']);
    assert.deepEqual(catalogue.epics[1].stories[0].scenarios[0].steps, STEPS);
    assert.ok(server.requests.some((url) => url.searchParams.get('jql') === 'filter = "Our \\"work\\""'));
  });

  it('takes fields by name or id, and suggests the nearest', async (t) => {
    const server = await jiraServer(t, {
      cloud: true,
      issues: [issue('A-1', { customfield_4: CRITERIA, customfield_2: 1, customfield_3: 8 })],
    });
    const { epics } = await pull(server, {
      deployment: 'cloud',
      fields: { criteria: 'epic link', points: 'customfield_3' },
    });
    assert.deepEqual([epics[0].stories[0].points, epics[0].stories[0].scenarios.length], [8, 1]);
    assert.ok(!server.requests.some((url) => url.pathname.endsWith('serverInfo')));
    await assert.rejects(pull(server, { fields: { points: 'Story Pionts' } }), /Did you mean "Story Points"/);
  });

  it('waits as long as Retry-After asks, and tries again', async (t) => {
    const replies = [
      [429, '<html>Slow down</html>', { 'retry-after': '1' }],
      [503, '<html/>'],
    ];
    const server = await jiraServer(t, { cloud: true, issues: THREE, meddle: onSearch(() => replies.shift()) });
    const said = [];
    assert.deepEqual(outline(await pull(server, {}, (line) => said.push(line))), ['No epic: A-1,A-2,A-3']);
    assert.match(said[0], /answered 429; trying again in 1\.0 s/);
  });

  const FAULTS = {
    'an expired token': [
      () => [200, { issues: [] }, { 'x-seraph-loginreason': 'AUTHENTICATED_FAILED' }],
      /Authentication failed/,
    ],
    'no issues': [() => [200, { issues: [] }], /No issue that this account may see/],
    'a token that repeats': [() => [200, { issues: THREE, nextPageToken: 'same' }], /same page token twice/],
    'pages without end': [() => [200, { issues: THREE, nextPageToken: String(Math.random()) }], /no new issue/],
    'a server that stays down': [() => [502, '<html/>', { 'retry-after': '0' }], /Gave up after 5 tries.*502/],
    'a very long wait': [() => [429, '', { 'retry-after': '3600' }], /wait of 3600 s/],
    'a login page': [() => [200, '<html>Log in</html>'], /did not answer with JSON/],
    'an odd answer': [() => [200, { issues: [null] }], /issues\[0\] must be an object/],
    'an error that quotes the request': [
      (_, { headers }) => [400, { errorMessages: [`Bad ${headers.authorization} ${TOKEN}`] }],
      /400\. Bad Basic \*\*\* \*\*\*/,
    ],
  };
  for (const [name, [reply, told]] of Object.entries(FAULTS)) {
    it(`fails clearly on ${name}`, async (t) => {
      const error = await pull(await jiraServer(t, { cloud: true, issues: THREE, meddle: onSearch(reply) })).catch(
        (thrown) => thrown,
      );
      assert.match(error.message, told);
      assert.ok(!inspect(error).includes(TOKEN));
    });
  }

  it('times out, and notices pages that go missing', async (t) => {
    await assert.rejects(pull(await jiraServer(t, { meddle: () => [] }), { timeout: 50 }), /timed out after 50 ms/);
    const meddle = (url) => (url.searchParams.get('startAt') === '2' ? [200, { issues: [], total: 3 }] : undefined);
    await assert.rejects(pull(await jiraServer(t, { issues: THREE, meddle })), /gave 2 of 3 issues/);
  });

  it('keeps the credentials to its own origin, and off plain http', async (t) => {
    const other = await jiraServer(t, { cloud: true, issues: THREE });
    const server = await jiraServer(t, { meddle: () => [302, '', { location: other.url }] });
    await assert.rejects(pull(server), /credentials do not follow/);
    assert.deepEqual(other.requests, []);
    const fetch = t.mock.method(globalThis, 'fetch', assert.fail);
    await assert.rejects(pull({ url: 'http://jira.example.test' }), /not sent over plain http/);
    await assert.rejects(
      pull({ url: 'https://me:pw@jira.example.test' }),
      ({ message }) => /no credentials/.test(message) && !/pw/.test(message),
    );
    process.env.JIRA_API_TOKEN = 'two\nlines';
    await assert.rejects(pull(server), /unusual character/);
    assert.equal(fetch.mock.callCount(), 0);
  });

  it('is pulled, generated and run from the command line', async (t) => {
    let isDown = false;
    const issues = [...THREE, issue('A-4', { description: 'Scenario: Bad\nThen first' })];
    const { url } = await jiraServer(t, { cloud: false, issues, meddle: () => (isDown ? [403, ''] : undefined) });
    const p = project({}, { catalogue: 'jira', jira: { url, jql: 'project = A' } });
    const corejet = (...words) => p.corejet(words, { env: { JIRA_API_TOKEN: TOKEN } });
    const strict = await corejet('pull', '--strict', '-o', 'r.xml');
    assert.deepEqual([strict.status, /A-4: line 2 of its criteria/.test(strict.stderr)], [1, true]);
    await corejet('generate');
    assert.equal((await corejet('run')).status, 0);
    assert.deepEqual(
      p.results().tests.map(({ story }) => story),
      ['A-1', 'A-2', 'A-3', 'A-4'],
    );
    const earlier = p.read('r.xml');
    isDown = true;
    assert.deepEqual([(await corejet('pull', '-o', 'r.xml')).status, p.read('r.xml')], [2, earlier]);
  });
});
