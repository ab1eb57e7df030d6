import { once } from 'node:events';
import { createServer } from 'node:http';

export const TOKEN = 'secret-token-123';

const FIELDS = [
  { id: 'description', name: 'Description' },
  { id: 'customfield_1', name: 'Acceptance criteria' },
  { id: 'customfield_2', name: 'Story Points' },
  { id: 'customfield_3', name: 'Story point estimate' },
  { id: 'customfield_4', name: 'Epic Link' },
];

/**
 * A Jira on loopback that answers as Atlassian documents, two issues to a page. `meddle` sees each request first, and
 * may answer it by returning `[status, body, headers]`, or leave it hanging by returning `[]`.
 */
export async function jiraServer(test, { cloud, issues, hidden = [], meddle = (_url, _request) => undefined }) {
  const requests = [];
  const answer = (url, { headers }) => {
    const { jql, fields = '', startAt = 0, nextPageToken } = Object.fromEntries(url.searchParams);
    const login = cloud ? `Basic ${btoa(`me@example.test:${TOKEN}`)}` : `Bearer ${TOKEN}`;
    if (headers.authorization !== login) return [401, '<html>Unauthorized</html>'];
    const path = url.pathname.replace('/jira/rest/api/', '');
    if (path === '2/serverInfo') return [200, { deploymentType: cloud ? 'Cloud' : 'Server' }];
    if (path === '2/field') return [200, FIELDS];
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
  const server = createServer((request, response) => {
    const url = new URL(request.url, 'http://jira');
    requests.push(url);
    const [status, body, headers] = meddle(url, request) ?? answer(url, request);
    if (status) response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  test.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}/jira`, requests };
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
