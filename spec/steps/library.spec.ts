import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { logged, project } from '../project.ts';

const IMPORT = "import { steps } from 'corejet/steps'; import { inspect } from 'node:util';";

describe('the steps of a library', () => {
  const source = `${IMPORT}
    const base = steps().setUp(() => log('setUp')).tearDown(({ absent }) => log('tearDown ' + absent))
      .given('a base', ok);
    const library = steps()
      .parameter('user', /ada|bob/, async (name) => { assert.equal(name, 'ada'); return { name }; })
      .given('{user} is in', (_, user) => ({ user }))
      .given('it is written', (context) => { context.written = 1; })
      .then('she is there', ({ user, written }) => assert.deepEqual([user, written], [{ name: 'ada' }, 1]))
      .then('the bill is read', ({ bill }) => {})
      .then('the bill throws', (context) => assert.throws(() => context.bill.pay()))
      .then('it is looked at', async (context) => { assert.ok(!('bill' in context)); inspect(await context); JSON.stringify(context); return { ...context }; })
      .then('it is false', () => false)
      .then('it becomes false', async () => false)
      .when('an action gives false', () => false)
      .then('it hangs', () => new Promise(() => {}))
      .then('check {int} is forgotten', () => () => {})
      .then('the records are read', (_, { records }) => {});
    const twice = steps().layer(${logged('costly')})
      .given('{int} cats', ok)
      .given(/^2 cats$/, ok);
    const unreachable = steps().setUp(ok);
    const chain = story('S').steps(library, twice, unreachable, base, base.then('an extension', ok), steps().steps(base).then('a child', ok));
    run(chain
      .scenario('shared').given('a base').then('an extension').then('a child')
      .scenario('transform').given('ada is in').and('it is written').then('she is there')
      .scenario('bad transform').given('bob is in').then('it is looked at')
      .scenario('missing').then('the bill is read')
      .scenario('missing in the chain').then('mine', ({ bill }) => {})
      .scenario('swallowed').then('the bill throws')
      .scenario('looked at').then('it is looked at')
      .scenario('false').given('it is false')
      .scenario('async false').then('it becomes false')
      .scenario('action').when('an action gives false').then('it is looked at')
      .scenario('action as a check').then('an action gives false')
      .scenario('hangs').timeout(50).then('it hangs')
      .scenario('forgotten').then('check 1 is forgotten').and('check 2 is forgotten')
      .scenario('no records')
        .then('the records are read').table([['a']])
      .scenario('ambiguous').failing('known').given('3 cats').and('2 cats').then('nobody defines this'));`;
  const app = project({ 'a.story.ts': source });
  const lineOf = (text) => source.split('\n').findIndex((line) => line.includes(text)) + 2;
  const failure = (name) => app.result(name).failures[0];
  let run;

  before(async () => {
    run = await app.corejet(['run', 'a.story.ts']);
  });

  it('pass or fail as they should', () => {
    const passed = app.results().tests.filter(({ status }) => status !== 'fail');
    assert.deepEqual(
      passed.map(({ name, status }) => `${status} ${name}`),
      ['shared', 'transform', 'looked at', 'action', 'forgotten', 'no records'].map((name) => `pass ${name}`),
      run.output,
    );
    assert.equal(run.status, 1);
  });

  it('run shared hooks once, and start no layer for an ambiguous scenario', () => {
    assert.deepEqual(app.log(), ['setUp', 'tearDown undefined']);
  });

  it('name a key that nothing has provided', () => {
    for (const name of ['missing', 'missing in the chain', 'swallowed']) {
      assert.match(failure(name).message, /Nothing has provided "bill"/);
    }
  });

  it('show the line of the definition that failed', () => {
    assert.match(failure('false').message, /returned false/);
    assert.ok(failure('false').stack.includes(`a.story.ts:${lineOf("'it is false'")}:`));
    assert.ok(run.output.includes(`a.story.ts:${lineOf("'it hangs'")}:`), run.output);
  });

  it('name both definitions that match', () => {
    const { message } = failure('ambiguous');
    assert.ok(message.includes(`a.story.ts:${lineOf('{int} cats')}  {int} cats`), message);
    assert.ok(message.includes(`a.story.ts:${lineOf('/^2 cats')}  /^2 cats$/`), message);
    assert.equal(app.result('ambiguous').defect, undefined);
  });

  it('are warned of once, at the line to change', () => {
    const lines = app.results().warnings.map(({ line }) => line);
    const expected = ['check {int}', 'const unreachable', "'no records'", 'action as a check'];
    assert.deepEqual(lines.sort(), expected.map(lineOf).sort(), run.output);
  });
});

describe('the layers of libraries', () => {
  const files = {
    'layers.ts': `${IMPORT}
      const library = (name, base) => steps()
        .setUp(({ client }) => assert.equal(client, name))
        .tearDown(({ client }) => assert.equal(client, name))
        .then(name + ' is used', (context) => { assert.equal(context.client, name); return { ...context }; })
        .layer(base.setUp(() => { log('up ' + name + ' ' + process.pid); return { client: name }; }));
      export const api = library('api', layer('api').exclusive());
      export const ui = library('ui', layer('ui'));
      export const apart = library('apart', layer('apart').isolated());
      export const paid = library('paid', layer('paid').requires('money'));`,
    'a.story.ts': `import { api, ui, apart, paid } from './layers.ts';
      run(story('A').steps(api, ui, apart, paid)
        .scenario('api').then('api is used')
        .scenario('both').then('api is used').and('ui is used').and('api is used').examples([{ client: 'a column' }])
        .scenario('apart').then('apart is used').and('ui is used')
        .scenario('paid').then('paid is used').and('ui is used'));`,
    'b.story.ts': `import { api, ui } from './layers.ts';
      run(story('B').steps(ui, api).scenario('reversed').then('ui is used').and('api is used')
        .scenario('own').layer(layer('own').setUp(() => ({ client: 'own' })))
          .then('ui is used').and('mine', ({ client }) => assert.equal(client, 'own')));`,
  };
  const STORIES = ['a.story.ts', 'b.story.ts'];
  const layersOf = (app) => Object.fromEntries(app.results().tests.map(({ name, layer }) => [name, layer]));

  it('hold their marks across workers, and each library sees its own', async () => {
    const app = project(files);
    const { status, output } = await app.corejet(['run', ...STORIES, '--workers', '2']);
    assert.equal(status, 0, output);
    assert.deepEqual(layersOf(app), {
      api: 'api',
      'both #01': '(api + ui)',
      apart: '(apart + ui)',
      paid: '(paid + ui)',
      reversed: '(api + ui)',
      own: '(own + ui)',
    });
    assert.match(app.result('paid').reason, /requires money/);

    const processesOf = (name) =>
      app.log().flatMap((line) => (line.startsWith(`up ${name} `) ? line.split(' ')[2] : []));
    assert.equal(new Set(processesOf('api')).size, 1);
    assert.notEqual(processesOf('apart')[0], processesOf('api')[0]);
  });

  it('can be selected and planned', async () => {
    const app = project(files);
    await app.corejet(['run', ...STORIES, '--layer', 'api']);
    const passed = app.results().tests.filter(({ status }) => status === 'pass');
    assert.deepEqual(passed.map(({ name }) => name).sort(), ['api', 'both #01', 'reversed']);
    assert.match((await app.corejet(['plan', ...STORIES])).output, /\(api \+ ui\)/);
  });

  it('work under node --test', async () => {
    const { status, output } = await project(files).tap('a.story.ts');
    assert.equal(status, 0, output);
    assert.match(output, /# pass 3\n/);
  });
});
