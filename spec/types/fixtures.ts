import { layer, suite } from 'corejet';
import {
  httpClient,
  httpServer,
  service,
  sqlFixture,
  sqlIntegration,
  sqlSandbox,
  temporaryDirectory,
} from 'corejet/fixtures';

const database = sqlSandbox('database', [], () => ({ query: async () => ({ rows: [] }), driver: 'own' }));
const seeded = sqlFixture('seeded', [database], async ({ db }) => ({ driver: db.driver }));
const mail = service('mail', [temporaryDirectory('spool', [])], ({ directory }) => ({
  command: directory,
  ready: { port: 25 },
}));
const client = httpClient('client', [httpServer('site', [], () => (_, response) => response.end())]);

suite('all')
  .layer(layer('all', [sqlIntegration('integration', [seeded]), mail, client]))
  .test(
    'is typed',
    ({ driver, mail, client, url }) =>
      [driver, mail.pid, client.fetch(url)] satisfies [string, number, Promise<Response>],
  );

// @ts-expect-error: no base has a db
sqlIntegration('lost', [mail]);
// @ts-expect-error: no base has a url
httpClient('lost', [database]);
// @ts-expect-error: it is there only during a test
layer('early', [temporaryDirectory('each', [], { perTest: true })]).setUp(({ directory }) => directory);
