import { parseCatalogue, parseScenarios, serializeCatalogue } from '../lib/catalogue.ts';
import { exampleGroupsOf } from '../lib/doctest/find-examples.ts';
import { parseCsv } from '../lib/sources/csv/parse.ts';
import { parseFeature } from '../lib/sources/gherkin/parse.ts';
import { adfToText, wikiToText } from '../lib/sources/jira/markup.ts';
import { FEATURE, JIRA_CSV } from './sources/samples.ts';

const TEXT =
  '@tag\nScenario Outline: A <n>\n1. Given: a\n| x | y |\nWhen b\n"""\ndoc\n"""\nThen c\nExamples:\n| n |\n| 1 |\n';
const WIKI =
  'h3. Scenario: *A*\n* _When_ {{b}} [c|https://example.test]\n{code:json}\n{}\n{code}\n# Then {color:red}d{color}\\\\ And e\n||x||\n|1|\n';
const FENCED =
  '```ts\n> a( // doctest: +ELLIPSIS\n... )\nb\n```\n```js\nconst c = d(/e/) //=> [\n// 1]\nf()\n// => 2\n```\n```\n> g\n```\n';

/** A document whose paragraphs are the lines of a text. A line that is JSON becomes a node as it is. */
function documentOf(text) {
  const nodeOf = (line) => {
    try {
      return JSON.parse(line);
    } catch {
      return { type: 'paragraph', content: [{ type: 'text', text: line }] };
    }
  };
  return { type: 'doc', content: text.split('\n').map(nodeOf) };
}

/** Every parser of users' text, with an input that it takes. */
export const PARSERS = {
  XML: {
    sample: serializeCatalogue({
      project: 'R&D',
      epics: [{ id: 'E', title: '', stories: [parseFeature(FEATURE, 'f')] }],
    }),
    parse: parseCatalogue,
  },
  'scenario text': { sample: TEXT, parse: parseScenarios },
  CSV: { sample: JIRA_CSV, parse: parseCsv },
  Gherkin: { sample: FEATURE, parse: (text) => parseFeature(text, 'f') },
  'wiki markup': { sample: WIKI, parse: (text) => parseScenarios(wikiToText(text)) },
  'Atlassian Document Format': {
    sample: `${TEXT}{"type":"tableRow","content":[{"content":[{"type":"date","attrs":{"timestamp":"1"}}]}]}\n{"type":"codeBlock","content":[null]}`,
    parse: (text) => parseScenarios(adfToText(documentOf(text))),
  },
  'Markdown doctests': { sample: `# Title\n${FENCED}`, parse: (text) => exampleGroupsOf(text, 'a.md') },
  'doc comments': {
    sample: `/**\n * @example a() //=> 1\n${FENCED.replace(/^/gm, ' * ')}\n */\nexport const a = 1;`,
    parse: (text) => exampleGroupsOf(text, 'a.ts'),
  },
};

/** What means something to one of them. */
export const PIECES = [
  ...'\n\r\t <>&"\'`*_-+|\\{}[]!#@,;:.0a\0',
  ...[
    '',
    '{{',
    '{code}',
    '{code:',
    '{color:',
    '{panel:title=',
    '[a|http:',
    '!a.png|',
    '```',
    '"""',
    '/**',
    '*/',
    '> ',
    '... ',
    '// doctest:',
    '//=>',
    '//=>\n',
    'import a\n',
    'const {\n',
  ],
  ...[
    '<!--',
    '<![CDATA[',
    ']]>',
    '<?',
    '&#',
    '<a>',
    ' a="1"',
    '__proto__',
    'constructor',
    'Scenario: a\n',
    'And a\n',
    '| a |\n',
    '* ',
    '1.',
    ' _a',
    '\n ',
  ],
];
