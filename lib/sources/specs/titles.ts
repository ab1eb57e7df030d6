// What headings and labels say, in the languages that spec files are mostly written in. Titles are plain text.

const anyOf = (...words: string[]) => `(?:${words.join('|')})`;

/** Emoji and a section's number may stand before the words. */
const LEAD = '^[^\\p{L}\\p{N}]*(?:\\d+(?:\\.\\d+)*[.)、]?\\s*)?';
const NUMBER = '[ #-]*(\\d+(?:\\.\\d+)*[a-z]?)(?![a-z\\d])';
const titled = (pattern: string) => new RegExp(LEAD + pattern, 'iu');

const REQUIREMENT = anyOf(
  ...['requirement', 'requisito', 'requerimiento', 'exigence', 'anforderung', 'требование', 'yêu cầu'],
  ...['要件', '要求', '需求', '요구 ?사항'],
);
const USER_STORY = anyOf(
  ...['(?:primary )?(?:user[ -]?)?story', 'us', 'hist[oó]ria(?: d[eo] usu[aá]rio)?', '(?:récit|histoire) utilisateur'],
  ...['(?:пользовательская )?история', 'ユーザー?ストーリー', '用[户戶]故事', '使用者故事', '사용자 스토리'],
);
const SCENARIO = anyOf(
  ...['sc[eé]nario(?: outline)?', 'escenario', 'cen[aá]rio', 'szenario', 'сценарий'],
  ...['シナリオ', '场景', '場景', '情境', '시나리오'],
);
const CRITERIA = anyOf(
  ...['acceptance (?:criteri(?:a|on)|scenarios?|tests?)', 'acceptance$', 'acs?$', 'scenarios$'],
  ...['expected behaviou?r \\(correct\\)', 'unchanged behaviou?r \\(regression prevention\\)'],
  ...['(?:crit[eé]rios|escenarios|cen[aá]rios) de ace\\p{L}+', "(?:critères|scénarios) d['’]acceptation"],
  ...['(?:akzeptanz|abnahme)(?:kriterien|szenarien)', 'criteri di accettazione', '(?:критерии|сценарии) при[её]мки'],
  ...['受け?入れ?(?:基準|条件|シナリオ)', '[验驗接][收受](?:标准|標準|条件|條件|场景|場景|情境)'],
  ...['(?:인수|수용|승인|수락) ?(?:기준|조건|시나리오)', 'tiêu chí chấp nhận'],
);
const ASIDE = anyOf(
  ...['why this priority', 'independent test', 'priority', 'rationale', 'reason', 'migration'],
  ...['(?:\\p{L}+ )?notes?', 'dependencies', 'out of scope'],
  ...['(?:open )?questions', 'assumptions', 'tasks', 'references', 'status', 'definition of done', '备注', '備考'],
  'current behaviou?r \\(defect\\)',
);

const NUMBERED_REQUIREMENT = titled(`${REQUIREMENT}${NUMBER}(.*)`);
const NAMED_REQUIREMENT = titled(`${REQUIREMENT}(?: ?[\\w.-]*\\d)? ?[:：](.*)`);
const NUMBERED_STORY = titled(`${USER_STORY}${NUMBER}(.*)`);
const ONLY_STORY = titled(`${USER_STORY}[^\\p{L}]*$`);
const SCENARIO_TITLE = titled(`(?:${SCENARIO} ?(?:[:：]|[-–—] |$)|(?:${SCENARIO}|ac)${NUMBER})`);
const CRITERIA_TITLE = titled(`${CRITERIA}(?: ?[:：(（/&–—-].*| for .*|[^\\p{L}]*)$`);
const ASIDE_TITLE = titled(`${ASIDE}[^\\p{L}]*$`);

const withPlainDigits = (title: string) => title.replace(/[０-９]/g, (digit) => digit.normalize('NFKC'));
const withoutSeparator = (text: string) => text.replace(/^[\s:：.·–—-]+/, '').trim();

/** The number and the name in a title such as `Requirement 1: Loans`. */
export interface Numbered {
  readonly number: string;
  readonly name: string;
}

function numberedBy(pattern: RegExp, title: string): Numbered | undefined {
  const [, number, rest = ''] = pattern.exec(withPlainDigits(title)) ?? [];
  return number ? { number, name: withoutSeparator(rest) } : undefined;
}

export const numberedRequirement = (title: string) => numberedBy(NUMBERED_REQUIREMENT, title);
export const numberedStory = (title: string) => numberedBy(NUMBERED_STORY, title);

/** The name in `Requirement: Loans`. */
export const namedRequirement = (title: string): string | undefined => NAMED_REQUIREMENT.exec(title)?.[1]?.trim();

/** `Primary User Story`, in a spec that has only one. */
export const isOnlyStory = (title: string): boolean => ONLY_STORY.test(title);

/** Whether it heads the sentence that tells a story: "As a …, I want …". */
export const isNarrative = (title: string): boolean =>
  isOnlyStory(title) || /^(objective|description|目的)$/i.test(title);

export const isScenarioTitle = (title: string): boolean => SCENARIO_TITLE.test(title);
export const isCriteriaTitle = (title: string): boolean => CRITERIA_TITLE.test(title);

/** Whether it heads a part of a story that is known to hold no criteria. */
export const isNote = (title: string): boolean => ASIDE_TITLE.test(title);

export const isStepKeyword = (title: string): boolean => /^(given|when|then|and|but|examples$)\b/i.test(title);

/** A key such as `LIB-12`. The name of a standard has the same shape. */
export const ticketKey = (title: string): string | undefined =>
  /(?<![\w-])(?!(?:UTF|SHA|ISO|RFC|AES|AC)-)[A-Z][A-Z\d_]+-\d+(?:\.\d+)*(?![\w-])/.exec(title)?.[0];
