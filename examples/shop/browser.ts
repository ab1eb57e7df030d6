// Chromium has a module of its own too. browser() stands on the site, so it only connects to this.
import { layer } from 'corejet';
import { chromiumPath, serveChromium } from './chromium.ts';

export const chromiumProcess = layer('chromium').setUp(async (_, { defer }) => {
  const server = chromiumPath ? await serveChromium() : undefined;
  defer(() => server?.close());
  return { chromiumUrl: server?.wsEndpoint() };
});
