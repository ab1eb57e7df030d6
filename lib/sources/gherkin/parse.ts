import { isDeepStrictEqual } from 'node:util';
import { AstBuilder, compile, dialects, GherkinClassicTokenMatcher, Parser } from '@cucumber/gherkin';
import { decode } from '../../base/decode.ts';
import { InputError, lineAt, quoted } from '../../base/input-error.ts';
import { type Warning, warningAt } from '../../base/warnings.ts';
import type { Lines, Outline, Place, Scenario, Step, Story, Writable } from '../../catalogue/model.ts';
import { distinctNames, fillStep } from '../../story/outline.ts';
import { KINDS, type StepKind } from '../../story/step.ts';
import { descriptionWarnings, type Feature } from './descriptions.ts';
import { plainGherkin } from './markdown.ts';
import { withoutUnreadable } from './mistakes.ts';

interface GherkinNode {
  readonly id: string;
  readonly location: { readonly line: number };
  readonly tags?: readonly { readonly location: { readonly line: number } }[];
}

/** The rules, scenarios, examples and rows of a feature in the order written, each after those that it is inside. */
function pathsIn(children: Feature['children'], above: readonly GherkinNode[] = []): GherkinNode[][] {
  return children.flatMap(({ rule, scenario }) => {
    if (rule) return [[rule], ...pathsIn(rule.children, [rule])];
    if (!scenario) return [];

    const own = [...above, scenario];
    const examples = scenario.examples.flatMap((block) => [
      [...own, block],
      ...block.tableBody.map((row) => [...own, block, row]),
    ]);
    return [own, ...examples];
  });
}

const startOf = ({ tags, location }: GherkinNode) => (tags?.[0] ?? { location }).location.line;

/** The place of a feature, and those of its scenarios and rows by their ids. Each part reaches to the next. */
function placesIn(feature: Feature, file: string, lastLine: number) {
  const paths = pathsIn(feature.children);
  const starts = [...paths.map((path) => startOf(path.at(-1)!)), lastLine + 1];
  const extents = new Map<GherkinNode, Lines>();
  const byId = new Map<string | undefined, Place>();

  for (const [at, path] of paths.entries()) {
    const node = path.at(-1)!;
    extents.set(node, [starts[at]!, starts[at + 1]! - 1]);
    byId.set(node.id, { file, line: node.location.line, extents: path.map((each) => extents.get(each)!) });
  }

  const ofFeature: Place = { file, line: feature.location.line, extents: [[1, starts[0]! - 1]] };
  return { ofFeature, byId };
}

type Document = Parameters<typeof compile>[0];
type FeatureChild = Feature['children'][number];
type PickleStep = ReturnType<typeof compile>[number]['steps'][number];

export const LARGEST_FEATURE = 8 * 1024 * 1024;

const UNNAMED = 'Scenario';
const TICKET_TAG = /^@[A-Z][A-Z\d_]*-\d+$/;
const KIND_OF_TYPE: Record<string, StepKind> = { Context: 'given', Action: 'when', Outcome: 'then' };

function counter(): () => string {
  let count = 0;
  return () => String(count++);
}

function documentOf(text: string): Document {
  try {
    return new Parser(new AstBuilder(counter()), new GherkinClassicTokenMatcher()).parse(text);
  } catch (thrown) {
    const { message, location } = Object(thrown).errors?.[0] ?? thrown;
    const found = /expected: .*?, got '(.*)'$/s.exec(message)?.[1];
    const reason = found === undefined ? message.replace(/^\(.*?\): /, '').replace(/, expected: #.*/, '') : undefined;
    const misplaced = `Gherkin does not allow ${quoted(found ?? '')} here. Check its keyword's spelling and the plain space after it.`;
    throw new InputError(reason ? `It is not valid Gherkin: ${reason}.` : misplaced, { line: location?.line ?? 1 });
  }
}

/** The keyword that follows a star which is only a bullet. */
function keywordAfterStar(text: string, language: string) {
  for (const role of [...KINDS, 'and', 'but'] as const) {
    const word = dialects[language]![role].find((each) => each !== '* ' && text.startsWith(each));
    if (word) return { role, word };
  }
  return undefined;
}

/** A `*` step continues the kind before it, unless the star is only a bullet before a keyword. */
function stepsOf(steps: readonly PickleStep[], language: string): Step[] {
  let kind: StepKind = 'given';
  return steps.map(({ type = '', text, argument }) => {
    const bulleted = KIND_OF_TYPE[type] ? undefined : keywordAfterStar(text, language);
    kind = KIND_OF_TYPE[type] ?? KINDS.find((each) => each === bulleted?.role) ?? kind;

    const step: Writable<Step> = { kind, text: text.slice(bulleted?.word.length) };
    if (argument?.dataTable) step.table = argument.dataTable.rows.map(({ cells }) => cells.map(({ value }) => value));
    if (argument?.docString) step.docString = argument.docString.content;
    return step;
  });
}

const writtenOutlines = ({ children }: Feature) =>
  children
    .filter(({ rule, scenario }) => rule || scenario?.examples.length)
    .flatMap((child) => child.rule?.children ?? [child])
    .flatMap(({ scenario }) => (scenario?.examples.length ? [scenario] : []));

/** The steps of each scenario by its id, with its backgrounds before them and each `<key>` still in place. */
function unfilledSteps(feature: Feature): Map<string, Step[]> {
  const bare = <Child extends Pick<FeatureChild, 'scenario'>>(child: Child): Child =>
    child.scenario ? { ...child, scenario: { ...child.scenario, examples: [] } } : child;
  const children = feature.children.map((child) =>
    child.rule ? { rule: { ...child.rule, children: child.rule.children.map(bare) } } : bare(child),
  );
  const pickles = compile({ feature: { ...feature, children }, comments: [] }, '', counter());
  return new Map(pickles.map(({ astNodeIds, steps }) => [astNodeIds[0]!, stepsOf(steps, feature.language)]));
}

/** The outline of each row of examples, by the row's id. */
function outlinesOf(feature: Feature, sharedSteps: number): Map<string | undefined, Outline> {
  const outlines = new Map<string | undefined, Outline>();
  const written = writtenOutlines(feature);
  if (written.length === 0) return outlines;

  const unfilled = unfilledSteps(feature);
  for (const scenario of written) {
    const name = scenario.name || UNNAMED;
    const steps = unfilled.get(scenario.id)!.slice(sharedSteps);
    for (const { tableHeader, tableBody } of scenario.examples) {
      for (const { id, cells } of tableBody) {
        const row = Object.fromEntries(cells.map(({ value }, at) => [tableHeader!.cells[at]!.value, value]));
        outlines.set(id, { name, steps, row });
      }
    }
  }
  return outlines;
}

/** Gherkin makes no scenario of an outline whose examples have no rows. */
function emptyOutlines(feature: Feature, source: string): Warning[] {
  return writtenOutlines(feature)
    .filter(({ examples }) => examples.every(({ tableBody }) => tableBody.length === 0))
    .map(({ name, location }) =>
      warningAt(source, location.line, `The outline ${quoted(name)} has no rows, so it cannot run.`),
    );
}

/** Gherkin fills in no background, and fills a value again if it holds a `<key>`. `.examples()` could not say that. */
function fillsTo(outline: Outline, steps: readonly Step[]): boolean {
  const filled = outline.steps.map((step) => fillStep(step, outline.row));
  return isDeepStrictEqual(filled, steps);
}

/**
 * The story of a feature file, if it has a feature. `name` is its id unless a tag names a ticket. `source` is the file,
 * as warnings name it. With `file`, its absolute path, the story and its scenarios get their places.
 */
export function parseFeature(
  input: string | Uint8Array,
  name: string,
  source = name,
  file?: string,
): Story | undefined {
  const text = decode(input, undefined, LARGEST_FEATURE);
  const plain = /\.md$/i.test(source) ? plainGherkin(text, source) : { text, warnings: [] };
  const { parsed, mistakes } = withoutUnreadable(plain.text, (readable) => {
    const document = documentOf(readable);
    return { document, lineWarnings: document.feature ? descriptionWarnings(document.feature, readable, source) : [] };
  });
  const { document, lineWarnings } = parsed;
  const { feature } = document;
  if (!feature) return undefined;
  const ticket = feature.tags.find((tag) => TICKET_TAG.test(tag.name))?.name;
  const pickles = compile(document, name, counter());
  if (mistakes[0] && pickles.length === 0) throw mistakes[0];

  // A story's own whens and thens would not run first, so such a background goes into each scenario.
  const all = pickles.map(({ steps }) => stepsOf(steps, feature.language));
  const count = feature.children[0]?.background?.steps.length ?? 0;
  const background = all.find((steps) => steps.length > 0)?.slice(0, count) ?? [];
  const shared = background.every(({ kind }) => kind === 'given') ? background : [];

  // Rows are numbered unless their values change the name.
  const outlines = outlinesOf(feature, shared.length);
  const unchanged = pickles.filter((pickle) => outlines.get(pickle.astNodeIds[1])?.name === pickle.name);
  const numbered = new Set([UNNAMED, ...unchanged.map((pickle) => pickle.name)]);
  const names = distinctNames(
    pickles.map((pickle) => (pickle.name.trim() ? pickle.name : UNNAMED)),
    (each) => numbered.has(each),
  );

  const places = file === undefined ? undefined : placesIn(feature, file, lineAt(text, text.length));
  const scenarios = pickles.map((pickle, at): Scenario => {
    const steps = all[at]!.slice(shared.length);
    const outline = outlines.get(pickle.astNodeIds[1]);
    const tagNames = pickle.tags.filter((tag) => tag.name !== ticket && tag.name !== '@');

    const scenario: Writable<Scenario> = { name: names[at]!, steps };
    if (outline && fillsTo(outline, steps)) scenario.outline = outline;
    if (tagNames.length > 0) scenario.tags = [...new Set(tagNames.map((tag) => tag.name.slice(1)))];
    if (places) scenario.place = places.byId.get(pickle.astNodeIds.at(-1));
    return scenario;
  });

  const story = {
    id: ticket?.slice(1) ?? name,
    title: feature.name,
    steps: shared,
    scenarios,
    ...(places && { place: places.ofFeature }),
  };
  const unreadable = mistakes.map(({ line, reason }) => warningAt(source, line, reason));
  const [mistake, ...further] = [...unreadable, ...emptyOutlines(feature, source)];
  const warnings = [...further, ...plain.warnings, ...lineWarnings];
  return { ...story, ...(mistake && { problem: mistake.message }), ...(warnings.length > 0 && { warnings }) };
}
