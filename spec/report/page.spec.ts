import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { chromiumPath, launchChromium } from '../../examples/shop/chromium.ts';
import { serializeCatalogue } from '../../lib/catalogue.ts';
import { project } from '../project.ts';
import { hugeCatalogue } from './huge.ts';

const NASTY = '</script><img src=x onerror="window.hacked=1"><!--';
const PIXEL = 'R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==';
const scenario = (name, then = 't') => ({
  name,
  steps: [
    { kind: 'when', text: 'w', table: [['kind'], ['tea']] },
    { kind: 'then', text: then },
  ],
});
const story = (id, more, ...scenarios) => ({ id, title: `Title ${id}`, steps: [], scenarios, ...more });
const CATALOGUE = {
  project: NASTY,
  warnings: [{ message: `B:3: Not used: ${NASTY}` }],
  extractTime: '2026-01-02 03:04:05',
  epics: [
    {
      id: 'E1',
      title: 'Paying',
      stories: [
        story(
          'A',
          { points: 6, status: 'Open', priority: 'High', link: 'https://jira.example.test/A' },
          scenario('passes'),
        ),
      ],
    },
    {
      id: 'E2',
      title: 'Rest',
      stories: [
        story(
          'B',
          { points: 2, status: 'Done', link: 'javascript:window.hacked=1' },
          scenario(NASTY),
          scenario('reworded', 'I get a receipt'),
          scenario('absent'),
        ),
        story('C', { problem: 'line 2 is odd' }),
      ],
    },
  ],
};
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at + 1));
const judged = (status, name = 'works') => ({ ...scenario(name), status });
const epic = (id, title, stories) => ({ id, title, stories });

/** Much to do, and one story done. */
const BACKLOG = [
  epic(
    'E',
    'Shop',
    times(320, (n) =>
      story(
        `SHOP-${n}`,
        { title: `As a customer, I can buy thing ${n}` },
        ...times(n === 2 ? 200 : 3, (at) =>
          judged(n === 1 ? 'pass' : n === 2 && at === 1 ? 'fail' : 'pending', `c${at}`),
        ),
      ),
    ),
  ),
];
const LONG = 'The service that answers the questions of customers';
const FOLDERS = [
  epic('features/api/hooks', 'hooks', [
    story(`features/api/hooks/${LONG}`, { title: LONG }, ...times(9, (n) => judged('pass', `${LONG} knows ${n}`))),
  ]),
  epic(
    'features/cli/hooks',
    'hooks',
    ['start', 'stop', 'wait', 'kill'].map((verb) =>
      story(`features/cli/hooks/define_a_hook_that_runs_before_we_${verb}`, {}, judged('pending')),
    ),
  ),
];
const WARNINGS = [...times(12, (n) => `a.md:${n}: "Case ${n}" has no then.`), 'b.md:1: This one differs.'];

const FILES = {
  'backlog.xml': serializeCatalogue({ epics: BACKLOG }),
  'folders.xml': serializeCatalogue({ epics: FOLDERS, warnings: WARNINGS.map((message) => ({ message })) }),
  'r.xml': serializeCatalogue(CATALOGUE),
  'a.story.ts': `const nasty = ${JSON.stringify(NASTY)}; let tries = 0;
    const add = (to, name, then, text = 't') => to.scenario(name).when('w', ok).table([['kind'], ['tea']]).then(text, then);
    const failing = (_, { attach }) => {
      attach('page', nasty, 'text/html'); attach('picture', Buffer.from('${PIXEL}', 'base64'));
      attach('drawing', Buffer.from('<svg onload="window.hacked=1"/>'), 'image/svg+xml');
      if (process.env.BREAK) assert.deepEqual({ n: 1 }, { n: 2 });
    };
    run(add(story('A').layer(layer('db').setUp(ok)).tag('money'), 'passes', () => assert.ok(tries++)),
      add(add(add(story('B'), nasty, failing), 'reworded', ok, 'I get a refund'), 'extra', ok),
      suite('plain').test('adds', ok));`,
  'huge.xml': serializeCatalogue(hugeCatalogue(50_000)),
};

const skip = !chromiumPath && !process.env.CI && 'there is no Chromium on PATH';

describe('the HTML report', { skip }, () => {
  const p = project(FILES, { catalogue: 'r.xml' });
  let browser;
  before(async () => {
    assert.ok(chromiumPath, 'CI needs Chromium on PATH.');
    await p.corejet(['run', '--retries=1']);
    await p.corejet(['run', '--retries=1'], { env: { BREAK: '1' } });
    for (const name of ['backlog', 'folders']) await p.corejet(['report', `${name}.xml`, '--out', name]);
    browser = await launchChromium();
  });
  after(() => browser?.close());

  /** Opens the report, and fails the test if the page asks for anything, complains, or runs users' text. */
  async function open(test, hash = '', options = {}, out = 'corejet-report') {
    const page = await browser.newPage({ offline: true, ...options });
    const url = pathToFileURL(p.path(`${out}/index.html`)).href;
    const faults = [];
    page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    test.after(async () => {
      assert.deepEqual([faults, await page.evaluate('window.hacked')], [[], undefined]);
      await page.close();
    });
    await page.goto(`${url}#${hash}`);
    await page.waitForSelector('.tile');
    return page;
  }
  const linkTo = (story, name) => String(new URLSearchParams({ story, scenario: name }));
  const rows = (page) => page.locator('#list .entry .name').evaluateAll((all) => all.map((it) => it.firstChild.data));

  it('says on its first screen how much is done, with area for points', async (t) => {
    const page = await open(t);
    assert.equal(await page.innerText('h1'), NASTY);
    assert.match(
      await page.innerText('#overview'),
      /6 of 9 story points.*1\s+✓\s*pass.*extracted 2 Jan 2026.*Tested .*Whole run/s,
    );
    const [large, small] = await Promise.all(
      (await page.locator('button.tile').all()).map((tile) => tile.boundingBox()),
    );
    assert.ok(Math.abs((large.width * large.height) / (small.width * small.height) - 2) < 0.1);
  });

  it('zooms, opens a scenario and comes back by keyboard alone', async (t) => {
    const page = await open(t);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    while (!(await page.evaluate("document.activeElement.matches('.tile')"))) await press('Tab');
    await press('ArrowRight', 'Enter', 'Enter');
    assert.match(await page.innerText('.crumbs'), /All epics\s+Rest\s+B Title B/);
    await press('Enter');
    assert.equal(await page.innerText('dialog h2'), NASTY);
    await press('Escape');
    await page.waitForURL((url) => !url.hash.includes('story'));
    await press('Escape', 'Escape');
    assert.equal(await page.innerText('.crumbs'), 'All epics');
  });

  it('keeps search and filters in the address', async (t) => {
    const page = await open(t);
    await page.getByRole('searchbox').fill('title b REFUND');
    await page.getByLabel('Status', { exact: true }).selectOption('mismatch');
    await page.reload();
    assert.deepEqual(
      [await page.getByRole('searchbox').inputValue(), await rows(page)],
      ['title b REFUND', ['reworded']],
    );
    for (const hash of ['tag=money', 'priority=High', 'epic=E1'])
      assert.deepEqual(await rows(await open(t, hash)), ['passes']);
  });

  it('shows the failing step with its diff, and attachments as text or images', async (t) => {
    const page = await open(t, linkTo('B', NASTY));
    assert.match(await page.innerText('dialog .steps > li:nth-child(1)'), /When w.*ms.*kind.*tea/s);
    const failed = await page.innerText('dialog .steps > li:nth-child(2)');
    assert.match(failed, /✕.*Then t.*AssertionError.*- +n: 2\n\+ +n: 1.*a\.story\.ts/s);
    assert.ok(failed.includes(NASTY) && failed.includes('<svg onload'));
    assert.deepEqual(await page.locator('img').evaluateAll((all) => all.map((it) => [it.alt, it.naturalWidth])), [
      ['picture', 1],
      ['picture', 1],
    ]);
    assert.match(await page.innerText('dialog'), /picture image\/gif, attempt 2.*Before the retry\s+In attempt 1/s);
  });

  it('explains a mismatch and what is pending, and links only to web addresses', async (t) => {
    const page = await open(t, linkTo('B', 'reworded'));
    assert.deepEqual(await page.locator('.wording :is(del, ins)').allInnerTexts(), ['receipt', 'refund']);
    assert.deepEqual(await page.locator('a:not([href^="#"])').evaluateAll((all) => all.map((it) => it.href)), [
      'https://jira.example.test/A',
    ]);
    assert.match(await (await open(t, linkTo('B', 'absent'))).innerText('dialog'), /Pending: no test/);
  });

  it('lists what needs attention, the trend and the timeline', async (t) => {
    const page = await open(t);
    const attention =
      /Failing scenarios 1\nB <.*Mismatches 1\nB reworded.*not complete 1\nB .*still open 1\nA .*Unreadable criteria 1\nC .*Superfluous tests 1\nB extra.*Flaky scenarios 1\nA passes/s;
    assert.match(await page.innerText('#attention'), attention);
    assert.ok((await page.innerText('#attention')).includes(`\nB:3: Not used: ${NASTY}`));
    assert.equal(await page.innerText('.tally'), '5 scenarios in 3 stories, and 1 other test');
    assert.match(await page.innerText('#trend'), /over 2 runs.*Broke since the last run 1\nB </s);
    assert.match(await page.innerText('#timing'), /Worker 0.*\ndb\t1\t/s);
  });

  for (const [colorScheme, width] of [
    ['light', 1280],
    ['dark', 360],
  ]) {
    it(`has no serious axe violation and fits, ${colorScheme} at ${width} px`, async (t) => {
      for (const hash of ['', linkTo('B', NASTY), linkTo('B', 'reworded')]) {
        const page = await open(t, hash, { colorScheme, viewport: { width, height: 800 } });
        await page.evaluate(axe.source);
        const { violations, passes } = await page.evaluate('axe.run({ preload: false })');
        assert.deepEqual(
          violations
            .filter(({ impact }) => /serious|critical/.test(impact))
            .map(({ id, nodes }) => [id, nodes[0].html]),
          [],
        );
        assert.ok(passes.length > 10);
        assert.equal(await page.evaluate('document.documentElement.scrollWidth'), width);
      }
    });
  }

  const captions = (page, tiles = '.tile') => page.locator(`${tiles} > .caption > :first-child`).allTextContents();
  const PHONE = { viewport: { width: 375, height: 800 } };

  it('has no percentage but of what is done, and does not round that to nothing', async (t) => {
    const page = await open(t, '', {}, 'backlog');
    const said = await page.evaluate(
      "[...document.querySelectorAll('main *')].flatMap((it) => [it.title, it.ariaLabel, it.firstChild?.data]).join(' ')",
    );
    // The whole, the range that has the one complete story, and all other ranges.
    assert.deepEqual([...new Set(said.match(/<?\d+%/g))], ['<1%', '7%', '0%']);
    assert.match(p.read('backlog/summary.md'), /^### 1 of 320 story points complete \(<1%\)/);
  });

  it('names the stories of a large epic, with no number cut short, and shows one failure in 200', async (t) => {
    const page = await open(t, '', {}, 'backlog');
    assert.deepEqual((await captions(page, '.depth-1')).slice(0, 2), ['SHOP-1 to 14', 'SHOP-15 to 28']);
    const ids = await page
      .locator('.depth-2 > .caption > :first-child')
      .evaluateAll((all) =>
        all.map((it) => [it.textContent, it.closest('.tile').title, it.scrollWidth > it.clientWidth]),
      );
    assert.ok(ids.length > 200, `${ids.length} have a name`);
    for (const [id, title, isCut] of ids) assert.ok(title.startsWith(`${id.replace('…', 'SHOP-')} As`) && !isCut, id);
    assert.ok((await page.locator('.canvas .band.fail').boundingBox()).width >= 2);
  });

  it('drops "As a customer, I can" from a tile, but not from its tooltip or its spoken name', async (t) => {
    const page = await open(t, 'zoom=0.0', {}, 'backlog');
    assert.ok((await captions(page)).includes('SHOP-3 · buy thing 3'));
    const whole = 'SHOP-3 As a customer, I can buy thing 3: 1 point, not complete (pending)';
    assert.equal(await page.getByRole('button', { name: whole }).getAttribute('title'), whole);
  });

  it('keeps what differs of paths, epics and scenarios on a phone, in whole lines', async (t) => {
    const page = await open(t, '', PHONE, 'folders');
    assert.deepEqual(await captions(page, '.depth-0'), ['cli/hooks', 'api/hooks']);
    assert.deepEqual((await captions(page, '.depth-1')).slice(0, 4), ['…start', '…stop', '…wait', '…kill']);
    assert.deepEqual((await page.locator('#epic option').allTextContents()).slice(1), ['api/hooks', 'cli/hooks']);
    assert.equal(await page.locator('#list h3').first().innerText(), `features/api/hooks/${LONG}`);
    const [row, name] = await Promise.all(
      ['.entry', '.name'].map((it) => page.locator(`#list ${it}`).first().boundingBox()),
    );
    assert.ok(name.width > 0.9 * row.width);

    await page.getByRole('button', { name: 'api/hooks' }).click();
    const labels = page.locator('.band.pass.labelled > span');
    const texts = await labels.allTextContents();
    assert.deepEqual(texts.map((text) => text.slice(-1)).sort(), [...'123456789']);
    assert.ok(await labels.evaluateAll((all) => all.every((it) => it.scrollHeight <= it.clientHeight + 1)));
    assert.ok(await labels.evaluateAll((all) => all.every((it) => it.offsetHeight <= it.parentElement.offsetHeight)));
  });

  it('gives many warnings of one kind one line, and the rest when asked', async (t) => {
    const page = await open(t, '', {}, 'folders');
    assert.match(await page.innerText('#attention'), /Warnings 13\na.md:1: .*\s+Show 11 more like it\s+b.md:1: /);
    await page.getByRole('button', { name: 'more like it' }).click();
    assert.deepEqual((await page.innerText('#attention')).match(/\w\.md:.*/g), WARNINGS);
    assert.match(p.read('folders/summary.md'), /- ` a.md:1: .*`, and 11 more like it\n- ` b.md:1: .*`\n$/);
  });

  it('prints in light colours, without its controls', async (t) => {
    const page = await open(t, '', { colorScheme: 'dark' });
    await page.emulateMedia({ media: 'print' });
    assert.equal(await page.evaluate('getComputedStyle(document.body).color'), 'rgb(25, 30, 40)');
    assert.equal(await page.getByRole('searchbox').isVisible(), false);
  });

  it('has a policy that stops a script which did get in', async () => {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(p.path('corejet-report/index.html')).href);
    await page.evaluate(
      "document.body.append(Object.assign(document.createElement('script'), { text: 'window.hacked = 1' }))",
    );
    assert.equal(await page.evaluate('window.hacked'), undefined);
  });

  it('draws only what can be seen of 50,000 scenarios, and finds any of them', async (t) => {
    await p.corejet(['report', 'huge.xml', '--out', 'huge']);
    const page = await open(t, '', {}, 'huge');
    assert.ok((await page.locator('*').count()) < 5000);
    await page.getByRole('searchbox').fill('BIG-4999');
    assert.equal((await rows(page)).length, 10);
  });
});
