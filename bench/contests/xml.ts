import type { Contest, Entrant } from '../contest.ts';

const SCRIPT = `
import { parseCatalogue, serializeCatalogue } from 'corejet/catalogue';
import { XMLBuilder, XMLParser, XMLValidator } from 'fast-xml-parser';
const list = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const stepsOf = (n) => ['given', 'when', 'then'].map((kind) => ({ kind, text: 'the ' + kind + ' of case ' + n + (n % 10 ? '' : ' & more') }));
const stories = list(5000, (id) => ({ id: 'S' + id, title: 'Story ' + id, points: 3, steps: [],
  scenarios: list(10, (n) => ({ name: 'Case ' + n, status: 'pass', steps: stepsOf(id * 10 + n) })) }));
const catalogue = { epics: [{ id: 'E', title: 'Epic', stories }] };
const xml = Buffer.from(serializeCatalogue(catalogue)).toString();
const ORDERED = { preserveOrder: true, ignoreAttributes: false };
const PREPARED = {
  write: () => () => Buffer.from(serializeCatalogue(catalogue)),
  build: () => {
    const tree = new XMLParser(ORDERED).parse(xml);
    return () => Buffer.from(new XMLBuilder({ ...ORDERED, format: true }).build(tree));
  },
  read: () => () => parseCatalogue(xml),
  parse: () => () => XMLValidator.validate(xml) && new XMLParser(ORDERED).parse(xml),
};
const work = PREPARED[process.argv[2]]();
work();
gc();
const began = performance.now();
const made = work();
console.log('ms: ' + (performance.now() - began), (Buffer.isBuffer(made) ? String(made) : JSON.stringify(made)).split('the then of').length - 1);`;

const entrant = (work: string): Entrant => ({
  words: ['--expose-gc', 'xml.js', work],
  proof: / 50000\n/,
  timesItself: true,
});

export const xml: Contest = {
  about:
    'a catalogue of 50,000 scenarios, timed once the code is warm; the peer keeps order and attributes, and is given its tree ready made',
  rounds: 5,
  files: () => ({ 'xml.js': SCRIPT }),
  entrants: {
    serializeCatalogue: entrant('write'),
    "fast-xml-parser's builder": entrant('build'),
    parseCatalogue: entrant('read'),
    "fast-xml-parser's validate and parse": entrant('parse'),
  },
  targets: [
    { ours: 'serializeCatalogue', beside: ["fast-xml-parser's builder"], time: 0.5 },
    { ours: 'parseCatalogue', beside: ["fast-xml-parser's validate and parse"], time: 0.9 },
  ],
};
