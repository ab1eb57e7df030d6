import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { definitionOf, layer } from '../../lib/layer/builder.ts';
import { chainOf } from '../../lib/layer/chain.ts';
import { Executor } from '../../lib/layer/executor.ts';
import { check } from '../seeded.ts';

const defined = (builder) => definitionOf(() => 'spec', builder);
const namesOf = (builder) => [...chainOf(defined(builder))].map(({ name }) => name);

/** Runs `body` on each layer in turn, and gives what went wrong. */
async function visit(layers, body = (_resources, _layer) => {}) {
  const hookProblems = [];
  const note = (hookProblem) => hookProblems.push(hookProblem);
  const executor = new Executor({ timeout: 1000, worker: 0, tearDownFailed: note });
  for (const each of layers) {
    const hookProblem = await executor.enter(defined(each));
    if (hookProblem) note(hookProblem);
    else
      await executor.around(defined(each), { onHookProblem: note }, async (resourcesOf) =>
        body(resourcesOf(defined(each)), each),
      );
  }
  await executor.close();
  return hookProblems;
}

describe('the executor', () => {
  it('runs set-ups along the chain, and tear-downs and cleanups against it', async () => {
    const log = [];
    const logged = (name, bases) =>
      layer(name, bases)
        .setUp(() => log.push(`+${name}`))
        .tearDown(() => log.push(`-${name}`));
    const a = logged('A')
      .testSetUp((_, { defer }) => {
        defer(() => log.push('first'));
        defer(() => log.push('second'));
      })
      .testTearDown(() => log.push('after'));
    const f = logged('F', [logged('C', [logged('B', [a])]), logged('E', [logged('D', [a])])]);
    await visit([f], () => log.push('test'));
    assert.equal(log.join(' '), '+A +B +C +D +E +F test after second first -F -E -D -C -B -A');
  });

  it('shadows keys as the design says', async () => {
    const seen = [];
    const base = layer('base')
      .setUp(() => ({ key: 'base' }))
      .testSetUp(({ key }) => seen.push(`hook ${key}`))
      .tearDown(({ key }) => seen.push(`tearDown ${key}`));
    const [left, right] = ['left', 'right'].map((name) =>
      layer(name, [base]).setUp(({ key }) => ({ key: `${key}+${name}` })),
    );
    const stranger = layer('stranger').setUp(() => ({ key: 'stranger' }));
    await visit([layer('both', [left, right]), layer('mixed', [base, stranger])], ({ key }) => seen.push(key));
    assert.deepEqual(seen, ['hook base+left+right', 'base+left+right', 'hook base', 'base', 'tearDown base']);
  });

  it('keeps an unrelated layer up, and brings a related one up again in its place', async () => {
    const log = [];
    const logged = (name, bases) => layer(name, bases).setUp(() => log.push(name));
    const [db, browser] = [logged('db'), logged('browser')];
    const [users, products] = [logged('users', [db]), logged('products', [db])];
    await visit([layer('first', [products, browser]), layer('shop', [users, products, browser])]);
    assert.deepEqual(log, ['db', 'products', 'browser', 'users', 'products']);
  });

  it('gives up on a hook at its time limit', async () => {
    const stuck = layer('stuck')
      .timeout(10)
      .setUp(() => new Promise(() => {}));
    const [{ layer: name, error }] = await visit([stuck]);
    assert.deepEqual([name, error.name], ['stuck', 'TimeoutError']);
  });

  const HOOKS = ['setUp', 'tearDown', 'testSetUp', 'testTearDown'];
  const graphs = fc.array(
    fc.record({
      bases: fc.array(fc.nat(), { maxLength: 3 }),
      key: fc.constantFrom('x', 'y', 'z'),
      fails: fc.option(fc.constantFrom(...HOOKS), { freq: 2 }).chain((hook) => fc.constantFrom(hook, null, null)),
    }),
    { minLength: 1, maxLength: 9 },
  );

  /** Each set-up records what it saw, and adds a row to every store beneath it, as fixtures that seed a database do. */
  function build(graph) {
    const state = { up: [], open: new Map(), layers: [] };
    const count = (what, change) => state.open.set(what, (state.open.get(what) ?? 0) + change);
    for (const [index, { bases, key, fails }] of graph.entries()) {
      const name = `L${index}`;
      const maybeFail = (hook) => assert.notEqual(hook, fails, 'planned');
      const own = layer(name, index === 0 ? [] : bases.map((base) => state.layers[base % index]))
        .setUp((context, { defer }) => {
          count(`deferred ${name}`, 1);
          defer(() => count(`deferred ${name}`, -1));
          maybeFail('setUp');
          state.up.push(name);
          for (const store of Object.values(context).filter(Array.isArray)) {
            store.push(name);
            defer(() => assert.equal(store.pop(), name));
          }
          return { [key]: `${name}(${context[key] ?? ''})`, [`store ${name}`]: [] };
        })
        .tearDown(() => {
          assert.ok(state.up.includes(name));
          state.up = state.up.filter((each) => each !== name);
          maybeFail('tearDown');
        })
        .testSetUp(() => {
          maybeFail('testSetUp');
          count(`test ${name}`, 1);
        })
        .testTearDown(() => {
          count(`test ${name}`, -1);
          maybeFail('testTearDown');
        });
      state.layers.push(own);
    }
    return state;
  }

  it('has exactly the chain up, undoes each set-up once, and shows a test the same in any company', () =>
    check(
      fc.asyncProperty(graphs, fc.array(fc.nat(), { minLength: 1, maxLength: 10 }), async (graph, picks) => {
        const views = async (order) => {
          const state = build(graph);
          const seen = [];
          const hookProblems = await visit(
            order.map((pick) => state.layers[pick % graph.length]),
            (resources, top) => {
              assert.deepEqual([...state.up].sort(), namesOf(top).sort());
              seen.push([top.name, structuredClone(resources)]);
            },
          );
          for (const { error } of hookProblems) assert.equal(error.message, 'planned');
          assert.deepEqual([...state.up, ...[...state.open.values()].filter(Boolean)], []);
          return seen;
        };
        const alone = [];
        for (const pick of picks) alone.push(...(await views([pick])));
        assert.deepEqual(await views(picks), alone);
      }),
    ));
});
