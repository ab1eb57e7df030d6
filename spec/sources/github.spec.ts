import assert from 'node:assert/strict';
import { beforeEach, describe, it } from 'node:test';
import { inspect } from 'node:util';
import { isClosed, storiesOf } from '../../lib/catalogue/progress.ts';
import { loadCatalogue } from '../../lib/catalogue.ts';
import { apiAddresses } from '../../lib/sources/github/client.ts';
import { project } from '../project.ts';
import { childOf, gitHubServer, issue, TOKEN } from './github-server.ts';

const issues = [issue(1), issue(2), issue(3)];
const pull = ({ url }, more = {}, progress = undefined) =>
  loadCatalogue('github', { github: { url, repository: 'acme/shop', ...more }, progress });
const outline = ({ epics }) => epics.map(({ id, title, stories }) => `${id} ${title}: ${stories.map((it) => it.id)}`);
const usedUp = (seconds) => {
  const now = new Date('2020-01-01');
  return { date: now.toUTCString(), 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': now / 1000 + seconds };
};

describe('GitHub', () => {
  beforeEach(() => Object.assign(process.env, { GITHUB_TOKEN: TOKEN }));

  it('reads open and completed issues, page by page', async (t) => {
    const closed = (reason) => ({ state: 'closed', state_reason: reason });
    const server = await gitHubServer(t, {
      isPrivate: true,
      issues: [
        issue(1, closed('completed')),
        issue(2, { pull_request: { url: '' } }),
        issue(3, closed('not_planned')),
        issue(4, closed('duplicate')),
        issue(5, closed(null)),
        issue(6, { state_reason: 'reopened', body: null }),
      ],
    });

    const stories = storiesOf(await pull(server));
    assert.deepEqual(
      stories.map((story) => [story.id, isClosed(story), story.scenarios.length]),
      [
        ['#1', true, 1],
        ['#5', true, 1],
        ['#6', false, 0],
      ],
    );
    assert.equal(stories[0].link, 'https://github.example.test/acme/shop/issues/1');
  });

  it('takes the parent issue for the epic, or else the milestone, also in a renamed repository', async (t) => {
    const milestone = { number: 1, title: 'Spring' };
    const server = await gitHubServer(t, {
      elsewhere: { '/repos/acme/plans/issues/1': issue(1, { title: 'Growth' }) },
      issues: [
        issue(1, { body: 'All about paying.', milestone }),
        issue(2, { ...childOf(1), milestone }),
        issue(3, { milestone }),
        issue(4),
        issue(5, childOf(4)),
        issue(6, childOf(5)),
        issue(7, childOf(1, 'acme/plans')),
        issue(8, childOf(1, 'acme/secret')),
        issue(9, { type: { name: 'Epic' }, body: null }),
      ],
    });

    for (const repository of ['acme/shop', 'acme/old']) {
      assert.deepEqual(outline(await pull(server, { repository })), [
        '#1 Title 1: #2',
        'Spring Spring: #3',
        '#4 Title 4: #4,#5',
        '#5 Title 5: #6',
        'acme/plans#1 Growth: #7',
        'acme/secret#1 acme/secret#1: #8',
      ]);
    }
  });

  it('chooses by labels, and looks up once a parent that lacks them', async (t) => {
    const labelled = { labels: [{ name: 'user story' }, { name: 'C++ & #1' }], ...childOf(1) };
    const server = await gitHubServer(t, { issues: [issue(1), issue(2, labelled), issue(3, labelled)] });

    assert.deepEqual(outline(await pull(server, { labels: ['user story', 'C++ & #1'] })), ['#1 Title 1: #2,#3']);
    assert.equal(server.requests.length, 2);
    await assert.rejects(
      pull(server, { labels: 'stroy' }),
      /no open or completed issue with all of these labels: stroy/,
    );
  });

  it('needs a token only for a private repository', async (t) => {
    process.env.GITHUB_TOKEN = '';
    const server = await gitHubServer(t, { issues });
    assert.equal(storiesOf(await pull(server)).length, 3);
    assert.ok(server.requests.every(({ headers }) => !('authorization' in headers)));

    await assert.rejects(pull(await gitHubServer(t, { isPrivate: true })), /If it is private, set GITHUB_TOKEN/);
    await assert.rejects(pull(await gitHubServer(t, { meddle: () => [403, {}, usedUp(900)] })), /Set GITHUB_TOKEN for/);
  });

  it('finds the API of GitHub Enterprise', async (t) => {
    const { url } = await gitHubServer(t, { issues, at: '/api/v3' });
    for (const each of [url, `${url}/api/v3`, `${url}/api/v3/`]) {
      assert.equal(storiesOf(await pull({ url: each })).length, 3);
    }

    const given = [undefined, 'https://api.github.com', 'https://acme.ghe.com', 'https://git.example.test'];
    assert.deepEqual(
      given.map((each) => apiAddresses(each)[0].href),
      [
        'https://api.github.com/',
        'https://api.github.com/',
        'https://api.acme.ghe.com/',
        'https://git.example.test/api/v3/',
      ],
    );
  });

  it('waits out a primary and a secondary rate limit', async (t) => {
    const replies = [
      [403, { message: 'API rate limit exceeded' }, usedUp(1)],
      [403, { message: 'You have exceeded a secondary rate limit' }, { 'retry-after': '0' }],
    ];
    const said = [];
    const server = await gitHubServer(t, { issues, meddle: () => replies.shift() });
    assert.equal(storiesOf(await pull(server, {}, (line) => said.push(line))).length, 3);
    assert.deepEqual(said.slice(0, 2), Array(2).fill('GitHub: Its rate limit is used up; trying again in 1.0 s'));
  });

  it('waits a minute for a secondary limit that names no time', async (t) => {
    const server = await gitHubServer(t, {
      meddle: () => [403, { message: 'You have exceeded a secondary rate limit' }],
    });
    await assert.rejects(pull(server, {}, assert.fail), /trying again in 60\.0 s/);
  });

  it('asks no more once the limit is used up', async (t) => {
    const server = await gitHubServer(t, {
      meddle: () => [200, issues, { ...usedUp(900), link: '<?page=2>; rel=next' }],
    });
    await assert.rejects(pull(server), /rate limit is used up, and asks for a wait of 900 s/);
    assert.equal(server.requests.length, 1);
  });

  const FAULTS = {
    'a rejected token': [() => [401, { message: 'Bad credentials' }], /Has GITHUB_TOKEN expired/],
    'a repository that the token may not see': [() => [404, {}], /acme\/shop was not found.*GITHUB_TOKEN must/],
    'a refusal that quotes the token': [() => [403, { message: `Not for ${TOKEN}` }], /answered 403\. Not for \*\*\*/],
    'a page that goes missing': [(url) => (url.searchParams.has('page') ? [404, {}] : undefined), /answered 404/],
    'pages in a circle': [() => [200, issues, { link: '<?page=2>; rel="next"' }], /same page twice/],
    'an odd answer': [() => [200, [{ number: 1 }]], /issues\[0\]\.title must be a string/],
    'a login page': [() => [200, '<html/>'], /did not answer with JSON. Is "github.url" right/],
  };
  for (const [name, [meddle, told]] of Object.entries(FAULTS)) {
    it(`fails clearly on ${name}`, async (t) => {
      const error = await pull(await gitHubServer(t, { issues, meddle })).catch((thrown) => thrown);
      assert.match(error.message, told);
      assert.ok(!inspect(error).includes(TOKEN));
    });
  }

  it('keeps the token to its own origin, and off plain http', async (t) => {
    const other = await gitHubServer(t, { issues });
    for (const reply of [
      [200, issues, { link: `<${other.url}/repositories/7/issues>; rel="next"` }],
      [301, {}, { location: other.url }],
    ]) {
      await assert.rejects(pull(await gitHubServer(t, { meddle: () => reply })), /credentials do not follow/);
    }
    assert.deepEqual(other.requests, []);

    const fetch = t.mock.method(globalThis, 'fetch', assert.fail);
    await assert.rejects(pull({ url: 'http://git.example.test' }), /not sent over plain http/);
    for (const repository of ['shop', 'acme/..', 'acme/shop?x', 'acme/shop/issues']) {
      await assert.rejects(pull(other, { repository }), /must be "owner\/name"/);
    }
    process.env.GITHUB_TOKEN = 'two\nlines';
    await assert.rejects(pull(other), /GITHUB_TOKEN has a space/);
    assert.equal(fetch.mock.callCount(), 0);
  });

  it('is pulled, generated and run from the command line', async (t) => {
    const { url } = await gitHubServer(t, { issues, isPrivate: true });
    const p = project({}, { catalogue: 'github', github: { url, repository: 'acme/shop', labels: [] } });
    for (const command of ['pull github -o pulled.xml', 'generate', 'run']) {
      const { status, output } = await p.corejet(command.split(' '), { env: { GITHUB_TOKEN: TOKEN } });
      assert.equal(status, 0, output);
    }
    assert.match(p.read('pulled.xml'), /id="#1".*id="#2".*id="#3"/s);
    assert.deepEqual(
      p.results().tests.map(({ story }) => story),
      ['#1', '#2', '#3'],
    );

    const { stderr } = await project({}, { github: { token: TOKEN } }).corejet(['pull', 'github']);
    assert.match(stderr, /has no setting "token"\. Credentials go in GITHUB_TOKEN\./);
  });
});
