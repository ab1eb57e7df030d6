import assert from 'node:assert/strict';
import { run, story } from 'corejet';
import { browser, httpServer } from 'corejet/fixtures';
import { chromium } from 'playwright-core';
import { app } from './app.ts';

const site = httpServer('site', [], () => app);

const inBrowser = browser('browser', [site], () =>
  chromium.launch({ executablePath: process.env.CHROMIUM, handleSIGINT: false, handleSIGTERM: false }),
);

run(
  story('BASKET-1', 'As a visitor, I can fill my basket')
    .layer(inBrowser)
    .scenario('Adding tea')
    .given('I am on the front page', ({ page }) => page.goto('/'))
    .when('I press "Add to basket"', ({ page }) => page.getByRole('button', { name: 'Add to basket' }).click())
    .then('I see "1 in your basket"', async ({ page }) => {
      assert.equal(await page.getByRole('status').innerText(), '1 in your basket');
    }),
);
