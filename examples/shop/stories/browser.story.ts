import assert from 'node:assert/strict';
import { run, story } from 'corejet';
import { inBrowser } from '../browser.ts';

run(
  story('SHOP-4', 'As a visitor, I can use the shop in a browser')
    .layer(inBrowser)
    .tag('ui')
    .scenario('The search form')
    .given('I am on the front page', ({ page }) => page.goto('/'))
    .when('I type "green" and press Search', async ({ page }) => {
      await page.getByLabel('Search').fill('green');
      await page.getByRole('button').click();
      await page.waitForURL(/q=green/);
    })
    .then('only green tea is listed, with its price', async ({ page }, { attach }) => {
      attach('The page', await page.screenshot());
      assert.deepEqual(await page.getByRole('listitem').allInnerTexts(), ['Green tea: €4']);
    }),
);
