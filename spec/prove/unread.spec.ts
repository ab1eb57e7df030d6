import assert from 'node:assert/strict';
import { before, test } from 'node:test';
import { project } from '../project.ts';

const STORY = `
  import { steps } from 'corejet/steps';

  const BILL = [['price', 'vat'], ['8', '2']];
  const lamps = steps()
    .when('I switch on', () => ({
      lamp: { state: 'on', watts: 5, has: (label) => label === 'Reset' },
      bill: { price: '8', vat: '2' },
      till: { agrees: (rows) => rows[0].price === '8' && rows[0].vat === '2' },
    }))
    .then('it is {string} at {int} watts', ({ lamp }, state, watts) => assert.equal(lamp.state, state, lamp.watts))
    .then('it is {string} for {int} hours', ({ lamp }, state) => assert.equal(lamp.state, state))
    .then('it shows {string} and {int}', ({ lamp }, ...all) => assert.deepEqual([lamp.state, lamp.watts], all.slice(0, 2)))
    .then(/^it is (brightly )?lit$/, ({ lamp }) => assert.equal(lamp.state, 'on'))
    .then('it has no {string} button', ({ lamp }, label) => assert.equal(lamp.has(label), false))
    .then('one record is read', ({ bill }, { records }) => assert.equal(bill.price, records[0].price))
    .then('one cell is read', ({ bill }, { table }) => assert.equal(bill.price, table[1][0]))
    .then('a column is only named', ({ bill }, { records }) => {
      const { price, vat } = records[0];
      assert.equal(bill.price, price);
    })
    .then('the records are compared', ({ bill }, { records }) => assert.deepEqual([bill], records))
    .then('the till gets the records', ({ till }, { records }) => assert.ok(till.agrees(records)))
    .then('the bill is right', ({ bill }, { docString }) => assert.equal(bill.price, '8'));

  const scenario = (name) => story(name).steps(lamps).scenario(name).when('I switch on');
  run(
    scenario('An unused parameter').then('it is "on" at 60 watts'),
    scenario('An undeclared parameter').then('it is "on" for 3 hours'),
    scenario('Rest parameters').then('it shows "on" and 5'),
    scenario('A group that matched nothing').then('it is lit'),
    scenario('A check of absence').then('it has no "Dim" button'),
    scenario('An unread key').then('one record is read').table(BILL),
    scenario('An unread cell').then('one cell is read').table(BILL),
    scenario('An unused variable').then('a column is only named').table(BILL),
    scenario('Compared records').then('the records are compared').table(BILL),
    scenario('Records passed on').then('the till gets the records').table(BILL),
    scenario('A table in a chain').then('it is paid', ({ bill }) => assert.equal(bill.price, '8')).table(BILL),
    scenario('An unused doc string').then('the bill is right').docString('999'),
    story('Outline').steps(lamps)
      .scenario('An unread example of <watts>')
      .examples([{ state: 'on', watts: 60 }])
      .when('I switch on')
      .then('it is <state> with <watts> watts', ({ lamp, state }) => assert.equal(lamp.state, state)),
  );
`;

const UNREAD = {
  'An unused parameter': 'the parameter 60',
  'An undeclared parameter': 'the parameter 3',
  'An unread key': 'the column "vat"',
  'An unread cell': 'the column "vat"',
  'An unused variable': 'the column "vat"',
  'A table in a chain': 'its table',
  'An unused doc string': 'its doc string',
  'An unread example of 60': 'the example <watts>',
};
const SOUND = [
  'Rest parameters',
  'A group that matched nothing',
  'A check of absence',
  'Compared records',
  'Records passed on',
];

const p = project({ 'a.story.ts': STORY });
let output = '';
before(async () => {
  ({ output } = await p.corejet(['prove']));
});

for (const [name, input] of Object.entries(UNREAD)) {
  test(`${name}: the then is unproven, and the message names ${input}`, () => {
    const [{ verdict, reason }] = p.result(name).proofs;
    assert.deepEqual([verdict, reason], ['unproven', `it never reads ${input}`]);
    assert.ok(output.includes(reason), output);
  });
}

for (const name of SOUND) {
  test(`${name}: the then is proven`, () => assert.equal(p.result(name).proofs[0].verdict, 'proven', output));
}
