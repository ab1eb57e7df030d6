import { type Contest, corejet, cucumber, filesOf, mocha, nodeTest, times, vitest } from '../contest.ts';

const PER_FILE = 100;
const ASSERT = "import assert from 'node:assert/strict';\n";

const scenario = (n: number) => `
  .scenario('Case ${n}')
  .given('the number ${n}', () => ({ n: ${n} }))
  .when('it is doubled', ({ n }) => ({ result: n * 2 }))
  .then('the result is ${n * 2}', ({ result }) => assert.equal(result, ${n * 2}))`;

const story = (file: number, count: number) =>
  `${ASSERT}import { run, story } from 'corejet';\nrun(story('S${file}')${times(count, scenario).join('')});`;

const body = (n: number) => `
  it('Case ${n}', () => {
    const n = ${n};
    const result = n * 2;
    assert.equal(result, ${n * 2});
  });`;

/** The three closures of a scenario, called by hand. */
const closures = (n: number) => `
  it('Case ${n}', () => {
    const given = () => ({ n: ${n} });
    const when = ({ n }) => ({ result: n * 2 });
    const then = ({ result }) => assert.equal(result, ${n * 2});
    then(when(given()));
  });`;

const tests = (file: number, count: number, runner?: string, bodyOf = body) =>
  `${ASSERT}${runner ? `import { describe, it } from '${runner}';` : ''}\ndescribe('S${file}', () => {${times(count, bodyOf).join('')}\n});`;

const feature = (file: number) =>
  `Feature: S${file}\n${times(PER_FILE, (n) => `Scenario: Case ${n}\nGiven the number ${n}\nWhen it is doubled\nThen the result is ${n * 2}\n`).join('')}`;

const STEPS = `${ASSERT}import { Given, Then, When } from '@cucumber/cucumber';
Given('the number {int}', function (n: number) { this.n = n; });
When('it is doubled', function () { this.result = this.n * 2; });
Then('the result is {int}', function (result: number) { assert.equal(this.result, result); });`;

const LIBRARY = `${ASSERT}import { run } from 'corejet';
import { requirements, steps } from 'corejet/steps';
const numbers = steps()
  .given('the number {int}', (_, n) => ({ n }))
  .when('it is doubled', ({ n }) => ({ result: n * 2 }))
  .then('the result is {int}', ({ result }, expected) => assert.equal(result, expected));
run(requirements().steps(numbers));`;

/** A project of its own, so that neither of corejet's entrants loads the other's files. */
const settings = (given: object) => JSON.stringify({ type: 'module', corejet: given });

const stories = (files: number, folder = 'stories') =>
  filesOf(files, (file) => [`${folder}/${file}.story.ts`, story(file, PER_FILE)]);

export const nodeRunner: Contest = {
  about: '10,000 three-step scenarios in 100 files, under node --test',
  rounds: 7,
  files: () => ({
    ...stories(100),
    ...filesOf(100, (file) => [`bare/${file}.ts`, tests(file, PER_FILE, 'node:test', closures)]),
    'stories.test.ts': "import { discover } from 'corejet';\ndiscover();",
    'bare.test.ts': times(100, (file) => `import './bare/${file}.ts';`).join('\n'),
  }),
  entrants: { discover: nodeTest(10_000, 'stories.test.ts'), 'bare node:test': nodeTest(10_000, 'bare.test.ts') },
  targets: [{ ours: 'discover', beside: ['bare node:test'], time: 1.2, memory: 1.5 }],
};

const REPORTS = ['--format', 'html:cucumber.html', '--format', 'junit:cucumber.xml'];
const WITH_REPORTS = ['cucumber-js, HTML and JUnit', 'cucumber-js, HTML and JUnit, 2 workers'];

export const peers: Contest = {
  about: 'the same 10,000, each tool with its own runner',
  rounds: 5,
  files: () => ({
    ...stories(100, 'chains'),
    'chains/package.json': settings({}),
    'library/package.json': settings({ catalogue: '../features' }),
    'library/all.story.ts': LIBRARY,
    ...filesOf(100, (file) => [`features/${file}.feature`, feature(file)]),
    ...filesOf(100, (file) => [`mocha/${file}.ts`, tests(file, PER_FILE)]),
    ...filesOf(100, (file) => [`vitest/${file}.test.ts`, tests(file, PER_FILE, 'vitest')]),
    'steps.ts': STEPS,
  }),
  entrants: {
    'step library, all reports': { ...corejet(10_000), folder: 'library' },
    'chains, all reports': { ...corejet(10_000), folder: 'chains' },
    'cucumber-js, HTML and JUnit': cucumber(10_000, ...REPORTS),
    'cucumber-js, HTML and JUnit, 2 workers': { ...cucumber(10_000, ...REPORTS, '--parallel', '2'), isSlow: true },
    'cucumber-js, no reports': cucumber(10_000),
    'Mocha, no reports': mocha(10_000, 'mocha/*.ts'),
    'Vitest, no reports': { ...vitest(10_000, 'vitest/'), isSlow: true },
    'Vitest, no reports, no isolation': vitest(10_000, 'vitest/', '--no-isolate', '--pool=threads'),
  },
  targets: [
    { ours: 'step library, all reports', beside: WITH_REPORTS, time: 0.55 },
    { ours: 'step library, all reports', beside: ['cucumber-js, no reports'] },
    { ours: 'chains, all reports', beside: WITH_REPORTS, time: 0.7 },
    { ours: 'chains, all reports', beside: ['cucumber-js, no reports'] },
  ],
};

export const cold: Contest = {
  about: 'one scenario from cold, under node --test',
  rounds: 21,
  files: () => ({ 'one.story.ts': story(0, 1), 'one.test.ts': tests(0, 1, 'node:test') }),
  entrants: { 'one story file': nodeTest(1, 'one.story.ts'), 'bare node:test': nodeTest(1, 'one.test.ts') },
  targets: [{ ours: 'one story file', beside: ['bare node:test'], time: 1.2 }],
};

const XML_SCENARIO = (n: number) =>
  `<scenario name="Case ${n}"><given>the number ${n}</given><when>it is doubled</when><then>the result is ${n * 2}</then></scenario>`;

const catalogue = (files: number) =>
  `<requirementscatalogue><epic id="E">${times(files, (file) => `<story id="S${file}">${times(PER_FILE, XML_SCENARIO).join('\n')}</story>`).join('\n')}</epic></requirementscatalogue>`;

export const scale: Contest = {
  about: 'running, reconciling with catalogue XML and reporting, at ten times the size',
  rounds: 3,
  files: () => ({
    ...stories(100, 'small'),
    ...stories(1000, 'large'),
    'small.xml': catalogue(100),
    'large.xml': catalogue(1000),
  }),
  entrants: {
    '100,000 on two workers': corejet(100_000, 'large', '--catalogue', 'large.xml', '--workers=2'),
    '10,000 scenarios': corejet(10_000, 'small', '--catalogue', 'small.xml'),
  },
  targets: [{ ours: '100,000 on two workers', beside: ['10,000 scenarios'], time: 12, megabytes: 2560 }],
};
