// Projects with a lock, for the specs of this folder.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { repository } from '../../watch/repository.ts';

export const FEATURE = `Feature: Post
  Background:
    Given a counter

  Scenario: Light
    When I post 1 kg
    Then it costs 5

  Scenario: Heavy
    When I post 30 kg
    Then it costs 20

  Scenario: Abroad
    When I post abroad
    Then I fill in a form
`;

/** A story file that runs the features on a library. `marks` is the rest of the call. */
export const library = (marks = '') => `
import { requirements, steps } from 'corejet/steps';

const post = steps()
  .given('a counter', ok)
  .when('I post {int} kg', (_, kg) => ({ cost: kg > 10 ? 20 : 5 }))
  .then('it costs {int}', ({ cost }, wanted) => assert.equal(cost, wanted));

run(requirements().steps(post)${marks});
`;

/** Another runner's report, in which tests with these names passed. */
export const junit = (...names) =>
  `<testsuite>${names.map((name) => `<testcase classname="post" name="${name}"/>`).join('')}</testsuite>`;

/** A repository in which all that passes is accepted and committed. */
export async function locked(files = {}, settings = {}, words = []) {
  const given = { 'features/post.feature': FEATURE, 'a.story.ts': library(), ...files };
  const present = Object.fromEntries(Object.entries(given).filter(([, content]) => content !== undefined));
  const p = repository(
    { '.gitignore': 'node_modules\n/.log\ncorejet-report\n', ...present },
    { catalogue: 'features', ...settings },
  );
  await p.corejet(['run', ...words]);
  const { status, output } = await p.corejet(['accept']);
  assert.equal(status, 0, output);
  p.commit();

  return {
    ...p,
    replace(name, from, to) {
      assert.notEqual(p.read(name).replace(from, to), p.read(name));
      writeFileSync(p.path(name), p.read(name).replace(from, to));
    },
    /** The lapses of the last results, as `name: why`. */
    lapses: () => p.results().lock.lapses.map(({ name, why }) => `${name}: ${why}`),
    exitOf: async (...words) => (await p.corejet(words)).status,
  };
}
