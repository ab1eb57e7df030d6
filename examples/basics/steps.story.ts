import assert from 'node:assert/strict';
import { run, step, story } from 'corejet';

const emptied = step('the shelf is emptied', ({ shelf }: { shelf: string[] }) => {
  shelf.length = 0;
});

run(
  story('SHELF-1')
    .given('a shelf with', (_, { records }) => ({ shelf: records.map((row) => row.name ?? '') }))
    .table([['name'], ['tea'], ['coffee']])

    .scenario('Adding <item>')
    .examples([{ item: 'cocoa' }, { item: 'rooibos' }])
    .when('<item> is added', ({ shelf, item }) => shelf.push(item))
    .then('it holds 3 things', ({ shelf }) => assert.equal(shelf.length, 3))

    .scenario('Emptying')
    .when(emptied)
    .then('nothing is left', ({ shelf }) => assert.deepEqual(shelf, [])),
);
