// Finds the undefined steps that are rewordings. Left pending, they would let a changed requirement go by unnoticed.
import { type Warning, warningAt } from '../base/warnings.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { closestDefinitions } from '../catalogue/rewording.ts';
import { type UndefinedStep, undefinedIn } from '../catalogue/undefined-steps.ts';
import { sentenceOf } from '../story/step.ts';
import type { PassedBefore } from './history.ts';
import { type RunRecord, type TestResult, titleOf } from './results.ts';
import { testFinder } from './test-finder.ts';

/** The tests with undefined steps whose scenarios used to pass. */
export function formerPasses(tests: readonly TestResult[], judged: Catalogue, passed: PassedBefore): Set<TestResult> {
  const find = testFinder(tests);
  const all = storiesOf(judged).flatMap((story) => passed(story).flatMap((scenario) => find(story.id, scenario) ?? []));
  return new Set(all.filter((test) => undefinedIn(test).length > 0));
}

/**
 * Gives each undefined step the unused definition that it is close to, if there is one. In a test where that is not
 * `isCertain`, it is a doubt instead.
 */
export function withRewordings(run: RunRecord, isCertain: (test: TestResult) => boolean) {
  const texts = new Set(run.tests.flatMap((test) => undefinedIn(test).map(({ step }) => test.steps[step]!.text)));
  const unused = (run.definitions ?? []).filter(({ used }) => !used);
  const closest = closestDefinitions([...texts], unused);

  const doubts: Warning[] = [];
  const marked = (test: TestResult, { closeTo: _, ...open }: UndefinedStep): UndefinedStep => {
    const step = test.steps[open.step]!;
    const found = open.why === 'undefined' && closest.get(step.text);
    if (!found) return open;

    const { file, line } = found.definition;
    if (isCertain(test)) return { ...open, closeTo: { wording: found.wording, file, line } };

    const fact = `"${sentenceOf(step)}" is undefined, and close to the definition at ${file}:${line}`;
    doubts.push(
      warningAt(test.file, test.line, `${fact}. It is a mismatch, unless a file that was not loaded uses that.`),
    );
    return open;
  };

  const tests = run.tests.map((test) =>
    test.openSteps ? { ...test, openSteps: test.openSteps.map((open) => marked(test, open)) } : test,
  );
  return { tests, doubts };
}

/** A warning for each of these former passes that is no mismatch. */
export function lostStepWarnings(former: ReadonlySet<TestResult>, judged: Catalogue): Warning[] {
  const find = testFinder([...former]);
  const pending = storiesOf(judged).flatMap(({ id, scenarios }) =>
    scenarios.filter(({ status }) => status === 'pending').flatMap((scenario) => find(id, scenario) ?? []),
  );

  return pending.map((test) => {
    const step = sentenceOf(test.steps[undefinedIn(test)[0]!.step]!);
    const reason = `${titleOf(test)} used to pass, and now "${step}" is undefined. Was it reworded?`;
    return warningAt(test.file, test.line, reason);
  });
}
