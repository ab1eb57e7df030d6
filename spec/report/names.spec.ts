import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { namesOf, shortIds, shortTitles } from '../../lib/report/page/names.ts';
import { percentText } from '../../lib/report/phrases.ts';

describe('names on the map', () => {
  for (const [title, short] of [
    ['As a customer, I can pay', 'pay'],
    ['As an admin I want to ban users', 'ban users'],
    ['As a shop owner I should be able to close', 'close'],
    ['as a user, I want to be able to log in', 'log in'],
    ["As the clerk I'd like a receipt", 'a receipt'],
    ['As a guest I want tokens', 'tokens'],
    ['As a guest, I cancel an order', 'cancel an order'],
    ["As a guest, I can't pay", "can't pay"],
    ['As a guest, I cannot pay', 'cannot pay'],
    ['As a guest, I should not be able to pay', 'should not be able to pay'],
    ['As a guest, I must never pay', 'never pay'],
    ['Assign a task that I can see', 'Assign a task that I can see'],
    ['As soon as I pay, the order ships', 'As soon as I pay, the order ships'],
  ]) {
    it(`shows "${title}" as "${short}"`, () => assert.deepEqual(shortTitles([title]), [short]));
  }

  it('keeps the role where nothing else differs', () => {
    assert.deepEqual(shortTitles(['As a guest I can log in', 'As an admin I can log in']), [
      'guest: log in',
      'admin: log in',
    ]);
  });

  it('keeps as much of a path as tells it apart', () => {
    const named = ['x/a/pay', 'x/b/pay', 'x/a/ship', 'cli/In/out'].map((id) => ({ id, title: 'In/out' }));
    assert.deepEqual(shortIds(named), ['a/pay', 'b/pay', 'ship', 'In/out']);
  });

  it('cuts a shared prefix between words, and never so that two texts become one', () => {
    const shortest = (...texts) => namesOf(texts).map(({ prefixes, rest }) => prefixes.at(-1) + rest);
    assert.deepEqual(shortest('SHOP-120', 'SHOP-121', 'Pay', ''), ['…120', '…121', 'Pay', '']);
    assert.deepEqual(shortest('システムは、保存する', 'システムは、削除する'), ['…保存する', '…削除する']);
    assert.deepEqual(shortest('duplicate file', 'duplicate folder', 'rename file', 'rename link'), [
      'dupl…file',
      '…folder',
      'rena…file',
      '…link',
    ]);
  });
});

it('a percentage is 0% only if nothing is done, and 100% only if all is', () => {
  const of = (completePoints, points) => percentText({ completePoints, points });
  assert.deepEqual(
    [of(0, 0), of(0, 500), of(1, 500), of(29, 100), of(499, 500), of(1e13 - 1, 1e13), of(500, 500)],
    ['0%', '0%', '<1%', '29%', '99%', '99%', '100%'],
  );
});
