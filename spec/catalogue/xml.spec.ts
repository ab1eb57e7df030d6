import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { XMLValidator } from 'fast-xml-parser';
import { InputError, parseCatalogue, serializeCatalogue } from '../../lib/catalogue.ts';
import { check, awkwardText as text } from '../seeded.ts';

const within = (stories) => `<requirementscatalogue>\n<epic id="E">\n${stories}\n</epic>\n</requirementscatalogue>`;
const storyOf = (input) => parseCatalogue(input).epics[0].stories[0];

const record = (required, optional) =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });
const few = (item) => fc.array(item, { maxLength: 3 });
const name = text.map((each) => `n${each}`);
const amount = fc.nat(1e6).map((each) => each / 1000);
const attributes = record({ 'x-owner': text }, {});
const steps = few(
  record(
    { kind: fc.constantFrom('given', 'when', 'then'), text },
    { duration: amount, table: few(few(text)), docString: text, attributes },
  ),
);
const scenario = record({ name, steps }, { status: fc.constantFrom('pass', 'todo'), defect: text, attributes });
const story = record(
  { title: text, steps, scenarios: few(scenario) },
  { points: amount, resolution: text, attributes },
);
const catalogues = record({ stories: few(story) }, { project: text, testTime: text }).map(({ stories, ...rest }) => ({
  ...rest,
  epics: [{ id: 'E', title: '', stories: stories.map((each, index) => ({ id: `00${index}`, ...each })) }],
}));

describe('catalogue XML', () => {
  it('reads back what it wrote', () =>
    check(
      fc.property(catalogues, (catalogue) =>
        assert.deepEqual(parseCatalogue(serializeCatalogue(catalogue)), catalogue),
      ),
    ));

  it('writes well-formed XML whatever the text', () =>
    check(
      fc.property(fc.array(fc.oneof(fc.nat(64), fc.integer({ min: 0xd7ff, max: 0xffff }))), (codes) => {
        const project = String.fromCharCode(...codes);
        const xml = serializeCatalogue({ project, epics: [] });
        assert.equal(XMLValidator.validate(xml), true);
        assert.match(xml, /^[\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]*$/u);
        assert.equal(parseCatalogue(xml).project.length, project.length);
      }),
    ));

  it('keeps text as text', () => {
    const { id, title, steps } = storyOf(
      within('<story id="007" title="1e3"><given>caf&#233; <![CDATA[&lt;]]> x</given></story>'),
    );
    assert.deepEqual([id, title, steps[0].text], ['007', '1e3', 'café &lt; x']);
  });

  it('reads a step that has markup in it, or nothing', () => {
    const written = '<given>a<!-- </given> -->b<?x </given> ?>c</given><when><![CDATA[</when>]]></when><then/>';
    const { steps } = storyOf(within(`<story id="1">${written}</story>`));
    assert.deepEqual(
      steps.map(({ text }) => text),
      ['abc', '</when>', ''],
    );
  });

  it("keeps a file's own spellings and unknown attributes", () => {
    const xml = serializeCatalogue(parseCatalogue(within('<story id="1" points="3.0" resolution="Fixed" x="true"/>')));
    assert.match(xml, /<story id="1" title="" points="3\.0" resolution="Fixed" x="true">/);
  });

  it('reads every usual encoding', () => {
    const xml = within('<story id="1" title="café €"/>');
    const utf16 = () => Buffer.from(`\ufeff${xml}`, 'utf16le');
    const declared = (encoding, euro) =>
      Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>${xml.replace('€', euro)}`, 'latin1');
    const files = [
      Buffer.from(xml),
      Buffer.from(`\ufeff${xml}`),
      utf16(),
      utf16().swap16(),
      declared('windows-1252', '\x80'),
      declared('ISO-8859-15', '\xa4'),
    ];
    for (const bytes of files) assert.equal(storyOf(bytes).title, 'café €');
  });

  const BAD = {
    truncated: [within('<story id="1"/>').slice(0, -30), /^line \d: .*(end|closed)/i],
    malformed: [within('<story id="1">\n</scenario>'), /^line 4: .*scenario/],
    'a wrong root': ['\n<catalogue/>', /^line 2: The root element is <catalogue>/],
    'a missing id': [within('<story title="x"/>'), /^line 3: <story> has no id/],
    'a repeated id': [within('<story id="a"/>\n<story id="A"/>'), /^line 4: .*already used on line 3/],
    'a misspelt step': [
      within('<story id="1"><scenario name="s"><than>x</than></scenario></story>'),
      /Did you mean "then"/,
    ],
    entities: [`<!DOCTYPE r [<!ENTITY a "b">]>${within('')}`, /^line 1: .*entit/i],
    'deep nesting': [within(`${'<a>'.repeat(40)}${'</a>'.repeat(40)}`), /^line 3: .*32/],
    'bad bytes': [Buffer.from(within('<story id="é"/>'), 'latin1'), /^line 3: .*UTF-8/],
    'a huge file': [Buffer.alloc(64 * 1024 * 1024 + 1, ' '), /64 MB/],
    'an empty file': ['', /empty/],
  };
  for (const [fault, [input, message]] of Object.entries(BAD)) {
    it(`refuses ${fault}`, () => {
      assert.throws(() => parseCatalogue(input), InputError);
      assert.throws(() => parseCatalogue(input), { message });
    });
  }
});
