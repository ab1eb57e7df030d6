import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];

/** The browser that is on PATH, if there is one. */
export const chromiumPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  .find(existsSync);

const OPTIONS = {
  executablePath: chromiumPath,
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  // corejet answers Ctrl-C by tearing layers down, so Playwright need not.
  handleSIGINT: false,
  handleSIGTERM: false,
};

export const launchChromium = () => chromium.launch(OPTIONS);

/** Starts a browser that outlives the connections to it. */
export const serveChromium = () => chromium.launchServer({ ...OPTIONS, host: '127.0.0.1' });
