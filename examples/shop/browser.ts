import { browser } from 'corejet/fixtures';
import { chromiumPath, launchChromium } from './chromium.ts';
import { shop } from './layers.ts';

export const inBrowser = browser(
  'browser',
  [shop],
  (_, { skip }) => (chromiumPath ? launchChromium() : skip('there is no Chromium on PATH')),
  { viewport: { width: 640, height: 320 } },
);
