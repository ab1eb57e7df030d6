import assert from 'node:assert/strict';
import { it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromiumPath, launchChromium } from '../../examples/shop/chromium.ts';
import { locked } from '../results/lock/project.ts';

const skip = !chromiumPath && !process.env.CI && 'needs Chromium';

it('shows lapses and what a branch did on the page, with wording as text', { skip }, async (test) => {
  const p = await locked();
  p.replace('features/post.feature', 'it costs 5', 'it is <img src=x>');
  await p.corejet(['run', '--since', 'main']);

  const browser = await launchChromium();
  test.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(p.path('corejet-report/index.html')).href);

  assert.match(await page.locator('#since').innerText(), /Reworded 1.*Light.*now: Then it is <img src=x>/s);
  assert.match(await page.locator('#attention .card').first().innerText(), /^Lapses 1.*accept post --name Light/s);
  assert.equal(await page.locator('#since img').count(), 0);
});
