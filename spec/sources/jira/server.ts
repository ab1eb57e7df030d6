import { jsonServer } from '../json-server.ts';

export const TOKEN = 'secret-token-123';

const FIELDS = [
  { id: 'description', name: 'Description' },
  { id: 'customfield_1', name: 'Acceptance criteria' },
  { id: 'customfield_2', name: 'Story Points' },
  { id: 'customfield_3', name: 'Story point estimate' },
  { id: 'customfield_4', name: 'Epic Link' },
];

/** A Jira on loopback that answers as Atlassian documents, two issues to a page. The rest is as for `jsonServer`. */
export async function jiraServer(test, { cloud, issues, hidden = [], known = FIELDS, at = '/jira', ...rest }) {
  const answer = (url, { headers }) => {
    const { jql, fields = '', startAt = 0, nextPageToken } = Object.fromEntries(url.searchParams);
    const login = cloud ? `Basic ${btoa(`me@example.test:${TOKEN}`)}` : `Bearer ${TOKEN}`;
    if (headers.authorization !== login) return [401, '<html>Unauthorized</html>'];
    const path = url.pathname.replace(`${at}/rest/api/`, '');
    if (path === '2/serverInfo') return [200, { deploymentType: cloud ? 'Cloud' : 'Server' }];
    if (path === '2/myself') return [200, cloud ? { accountId: '5b10' } : { name: 'me' }];
    if (path === '2/field') return [200, known];
    const keys = jql?.startsWith('key in') && JSON.parse(`[${jql.slice(8, -1)}]`);
    const found = keys ? hidden.filter(({ key }) => keys.includes(key)) : issues;
    if (keys && found.length < keys.length) return [400, { errorMessages: ['An issue with that key does not exist.'] }];
    const from = Number(nextPageToken?.slice(1) ?? startAt);
    const asked = ([id]) => fields.split(',').includes(id);
    const page = found
      .slice(from, from + 2)
      .map((it) => ({ ...it, fields: Object.fromEntries(Object.entries(it.fields).filter(asked)) }));
    const isLast = from + 2 >= found.length;
    if (cloud && path === '3/search/jql')
      return [200, { issues: page, isLast, nextPageToken: isLast ? undefined : `t${from + 2}` }];
    if (path === '2/search') return cloud ? [410, {}] : [200, { issues: page, startAt: from, total: found.length }];
    return [404, {}];
  };
  const { origin, requests } = await jsonServer(test, answer, rest);
  return { url: origin + at, requests };
}

export const issue = (key, fields = {}) => ({
  key,
  fields: {
    summary: `Title of ${key}`,
    issuetype: { name: 'Story' },
    status: null,
    resolution: null,
    priority: null,
    ...fields,
  },
});
