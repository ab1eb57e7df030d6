import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { loadCatalogue } from '../../lib/catalogue.ts';
import { parseDocument } from '../../lib/sources/specs/markdown.ts';
import { stepsInNotes } from '../../lib/sources/specs/outline.ts';
import { storiesIn } from '../../lib/sources/specs/stories.ts';
import { project } from '../project.ts';
import { check } from '../seeded.ts';

/** Each story with the number of its scenarios, and all that was said besides, with files by their last name. */
async function read(files, sources: string | string[] = '.') {
  const notes = [];
  const { directory } = project(files);
  const catalogue = await loadCatalogue(sources, { directory, progress: (note) => notes.push(note) });
  const stories = catalogue.epics.flatMap((epic) => epic.stories);
  const warnings = [catalogue, ...stories].flatMap((each) => each.warnings ?? []);
  return {
    epics: catalogue.epics.map(({ id }) => id),
    stories,
    counts: stories.map(({ id, scenarios, problem }) => `${id}: ${problem ?? scenarios.length}`),
    warnings: warnings.map(({ message, source }) => source.split('/').at(-1) + message.slice(source.length)),
    notes,
  };
}

const said = ({ steps }) => steps.map(({ kind, text }) => `${kind} ${text}`).join('; ');
const ITEM = '**Given** a book, **When** I borrow it, **Then** it is mine';
const CRITERIA = 'Acceptance criteria\n\n- It is quick\n- It is free\n';

describe('spec-kit', () => {
  const SPEC = `# Feature Specification: Loans

## User Scenarios & Testing *(mandatory)*

<!--
### User Story 9 - From the template
-->

### User Story 1 - Borrow a book (Priority: P1) 🎯 MVP

As a member, I want to borrow.

**Independent Test**: Given a shelf, when I look, then I see.

**Acceptance Scenarios**:

1. ${ITEM}
2. **Given** a fine of
   2 euros, **When** I borrow, **Then** I am refused

---

### User Story 2 - Return a book (Priority: P2)

\`\`\`md
### User Story 8 - An example
\`\`\`

### Edge Cases

- What happens when the book is lost?
`;
  const files = {
    'specs/001-loans/spec.md': SPEC,
    'specs/001-loans/tasks.md': `## User Story 1\n### ${CRITERIA}`,
    'specs/001-loans/checklists/requirements.md': `# Quality\n## ${CRITERIA}`,
    '.specify/templates/spec-template.md': SPEC,
  };

  it('gives the same stories from any folder above the spec, and reads no plan or template', async () => {
    for (const source of ['.', 'specs', 'specs/001-loans', 'specs/001-loans/spec.md', 'specs/**/*.md']) {
      const { epics, counts, warnings, notes } = await read(files, source);
      assert.deepEqual([epics, counts], [['001-loans'], ['001-loans/US1: 2', '001-loans/US2: 0']]);
      assert.deepEqual([...warnings, ...notes], []);
    }
  });

  it('reads the title, the priority and wrapped items', async () => {
    const [{ title, priority, scenarios }] = (await read(files)).stories;
    assert.deepEqual([title, priority], ['Borrow a book', 'P1']);
    assert.equal(said(scenarios[1]), 'given a fine of 2 euros; when I borrow; then I am refused');
  });

  it('reads a file as Windows saves it', async () => {
    const saved = `\ufeff---\ntitle: Loans\n---\n${SPEC}`.replaceAll('\n', '\r\n');
    assert.deepEqual((await read({ 'specs/001-loans/spec.md': saved })).stories, (await read(files)).stories);
  });

  it('reads the layout with one story, and steps outside any story', async () => {
    const { counts, stories } = await read({
      'specs/002-fines/spec.md': `# Feature Specification: Fines\n## Testing\n### Primary User Story\nI pay.
### Acceptance Scenarios\n1. ${ITEM}\n### Edge Cases\n- ${ITEM}\n- ${ITEM} again`,
    });
    assert.deepEqual([counts, stories[0].title], [['002-fines/US1: 1', '002-fines/Edge Cases: 2'], 'Fines']);
  });

  it('warns of a number used twice, of steps in a note, of an open fence and of a spec with no story', async () => {
    const { counts, warnings } = await read({
      'specs/001-a/spec.md': `## User Story 1\n1. ${ITEM}\n## User Story 1\n1. ${ITEM}\n### Notes\n- ${ITEM}`,
      'specs/002-b/spec.md': '# B\n```\n## User Story 1\n',
    });
    assert.deepEqual(counts, ['001-a/US1: 1', '001-a/US1 (2): 1']);
    assert.match(
      warnings.join('\n'),
      /^spec.md:6: These steps.*\nspec.md:2: This code fence.*\nspec.md: No story.*\nspec.md:3: An earlier heading.*$/,
    );
  });
});

describe('OpenSpec', () => {
  const requirement = (name, count = 1) =>
    `### Requirement: ${name}\nIt SHALL work:\n- always\n\n${'#### Scenario: Works\n- **WHEN** I ask\n- THEN I get it\n\n'.repeat(count)}`;
  const CHANGE = 'openspec/changes/tidy';
  const files = {
    'openspec/AGENTS.md': requirement('An example'),
    'openspec/specs/loans/spec.md': `# Loans\n## Requirements\n${requirement('Borrow', 2)}${requirement('Renew')}${requirement('Fax')}`,
    'openspec/specs/loans/design.md': requirement('A draft'),
    'openspec/changes/archive/old/specs/loans/spec.md': `## ADDED Requirements\n${requirement('Old')}`,
    [`${CHANGE}/proposal.md`]: `# Why\n## ${CRITERIA}`,
    [`${CHANGE}/specs/fines/spec.md`]: `## ADDED Requirements\n${requirement('Pay')}`,
    [`${CHANGE}/specs/loans/spec.md`]: `## ADDED Requirements\n${requirement('Fax', 4)}
## MODIFIED Requirements\n${requirement('Extend', 3)}
## REMOVED Requirements\n### Requirement: Fax\n**Reason**: Nobody has one.
## RENAMED Requirements\n- FROM: \`### Requirement: Renew\`\n- TO: \`### Requirement: Extend\``,
  };

  it('reads the specs, and names the change that it leaves out', async () => {
    const { counts, warnings, notes } = await read(files, 'openspec');
    assert.deepEqual([counts, warnings], [['loans/Borrow: 2', 'loans/Renew: 1', 'loans/Fax: 1'], []]);
    assert.match(notes.join('\n'), /^The change .*changes\/tidy is left out.*$/);
  });

  it('renames, removes, modifies and adds, in that order', async () => {
    for (const sources of [
      ['openspec', CHANGE],
      [CHANGE, 'openspec/specs'],
    ]) {
      const { counts, warnings, notes } = await read(files, sources);
      assert.deepEqual(counts.sort(), ['fines/Pay: 1', 'loans/Borrow: 2', 'loans/Extend: 3', 'loans/Fax: 4']);
      assert.deepEqual([...warnings, ...notes], []);
    }
  });

  it('gives what a change adds and modifies when it is the only source', async () => {
    const { counts, warnings } = await read(files, CHANGE);
    assert.deepEqual([counts, warnings], [['fines/Pay: 1', 'loans/Extend: 3', 'loans/Fax: 4'], []]);
  });

  it('warns of a change that does not fit its spec', async () => {
    const other = { ...files, 'openspec/specs/loans/spec.md': requirement('Borrow') };
    const { warnings } = await read(other, ['openspec', CHANGE]);
    assert.deepEqual(
      warnings.map((warning) => /no requirement (".*" to \w+)/.exec(warning)?.[1]),
      ['"Renew" to rename', '"Fax" to remove', '"Extend" to modify'],
    );
  });
});

describe('Kiro', () => {
  it('reads numbered sentences as criteria, with or without a heading, and past a note', async () => {
    const { counts, stories, warnings } = await read({
      '.kiro/steering/product.md': `# Product\n## ${CRITERIA}`,
      '.kiro/specs/loans/design.md': `# Design\n## ${CRITERIA}`,
      '.kiro/specs/loans/requirements.md': `# Requirements Document
## Requirements
### Requirement 1
**User Story:** As a member, I want to borrow
#### Acceptance Criteria
1. WHEN I borrow
   THEN the system SHALL note the day <!-- event -->

**Note:** Days are local.

2. IF I owe money THEN the system SHALL refuse
### 要件 2: 返却
#### 受け入れ基準
1. システムは返却を記録すること
### Requirement 3: Renewals
1. Renewing is free
## Speed
1. THE system SHALL answer in a second`,
    });
    assert.deepEqual([counts, warnings], [['loans/1: 2', 'loans/2: 1', 'loans/3: 1', 'loans/Speed: 1'], []]);
    const [{ name, criterion }] = stories[0].scenarios;
    assert.deepEqual([name, criterion], ['WHEN I borrow THEN the system SHALL note the day', true]);
  });

  it('takes the id from a heading that has only a number or a key', async () => {
    const { counts } = await read({
      '.kiro/specs/loans/requirements.md': `### 1. Borrow\n#### ${CRITERIA}### NFR-1: Speed\n#### ${CRITERIA}`,
    });
    assert.deepEqual(counts, ['loans/1: 2', 'loans/NFR-1: 2']);
  });

  it('reads what a bug fix expects, and not the defect', async () => {
    const { stories, warnings } = await read({
      '.kiro/specs/late/bugfix.md': `# Bugfix\n## Bug Analysis
### Current Behavior (Defect)\n1.1 WHEN it is late THEN it crashes
### Expected Behavior (Correct)\n2.1 WHEN it is late THEN it SHALL fine\n2.2 It SHALL say so
### Unchanged Behavior (Regression Prevention)\n3.1 It SHALL CONTINUE TO lend`,
    });
    const names = stories.flatMap(({ scenarios }) => scenarios.map(({ name }) => name));
    assert.deepEqual(names, ['WHEN it is late THEN it SHALL fine', 'It SHALL say so', 'It SHALL CONTINUE TO lend']);
    assert.deepEqual(warnings, []);
  });
});

describe('other Markdown', () => {
  it('makes a story of each heading with criteria under it', async () => {
    const { epics, counts, stories, warnings } = await read({
      'backlog.md': `# Backlog
When you are done, then tick it off.
## [LIB-1] Borrow
### Background
Members asked for it.
### ${CRITERIA}
### Tasks
- Write it
## Return
Given a loan
When I return the book
Then I owe nothing
## Renew
**Acceptance criteria:**
- [ ] It is free

**Files:**
- renew.ts
## LIB-2 was released`,
    });
    assert.deepEqual([epics, counts], [['backlog'], ['LIB-1: 2', 'backlog/Return: 1', 'backlog/Renew: 1']]);
    assert.deepEqual([stories[0].title, warnings], ['Borrow', []]);
  });

  it('finds the heading that criteria on its own level belong to', async () => {
    const { counts } = await read({
      'flat.md': `# All\n## Loans\n## ${CRITERIA}## Fines\n## ${CRITERIA}`,
      'one.md': `# Loans\n## Why\nBecause.\n## ${CRITERIA}`,
      'untitled.md': `## ${CRITERIA}`,
    });
    assert.deepEqual(counts, ['flat/Loans: 2', 'flat/Fines: 2', 'one/Loans: 2', 'untitled/untitled: 2']);
  });

  it('tells apart files, headings and keys that repeat', async () => {
    const { counts, warnings } = await read({
      'a/notes.md': `# Books\n## List\n### ${CRITERIA}# Films\n## List\n### ${CRITERIA}# REQ-1\n## ${CRITERIA}`,
      'b/notes.md': `# REQ-1\n## ${CRITERIA}`,
    });
    assert.deepEqual(counts, [
      'a/notes/Books/List: 2',
      'a/notes/Films/List: 2',
      'a/notes/REQ-1: 2',
      'b/notes/REQ-1: 2',
    ]);
    assert.equal(warnings.length, 2);
  });

  it('names a file that holds no story, and is passed over in a folder of features', async () => {
    const files = { 'README.md': '# Hello', 'loans.md': `# Loans\n## ${CRITERIA}` };
    assert.match((await read(files)).notes.join('\n'), /^.*README.md holds no story.$/);
    assert.deepEqual((await read({ ...files, 'pay.feature': 'Feature: Pay' })).counts, ['pay: 0']);
  });
});

describe('under any headings', () => {
  const title = fc.constantFrom(
    'Loans',
    'User Story 1',
    'LIB-1',
    'Acceptance criteria',
    'Scenario: A',
    'Notes',
    'Background',
  );
  const heading = fc.tuple(fc.constantFrom('# _', '## _', '### _', '#### _', '**_**'), title);

  it('a line of steps is read, or is named in a warning', () => {
    check(
      fc.property(fc.array(fc.tuple(heading, fc.boolean())), (sections) => {
        const text = sections
          .map(
            ([[form, name], hasSteps], at) =>
              `${form.replace('_', name)}\n\n${hasSteps ? `1. ${ITEM} <${at}>` : ''}\n\n`,
          )
          .join('');
        const document = parseDocument(text, 'a.md');
        const stories = storiesIn(document, 'a').map(({ story }) => story);

        fc.pre(stories.every(({ problem }) => !problem));

        const steps = stories.flatMap((story) => [story, ...story.scenarios]).flatMap((each) => each.steps);
        const used = steps.map((step) => step.text).join();
        const warned = stories.flatMap(({ warnings = [] }) => warnings.map(({ line }) => line - 1));
        const named = [...warned, ...stepsInNotes(document)].map((line) => document.lines[line]).join();

        for (const mark of text.match(/<\d+>/g) ?? []) assert.ok(used.includes(mark) || named.includes(mark), text);
      }),
      300,
    );
  });
});
