import { appendScenarios, type Catalogue } from 'corejet/catalogue';

export default async function requirements(): Promise<Catalogue> {
  const empty = { id: 'HELLO-1', title: 'Greeting', steps: [], scenarios: [] };
  const criteria = 'Scenario: A greeting\nGiven the greeting is "hi"\nWhen I visit\nThen I am greeted';
  return { epics: [{ id: 'hello', title: 'Hello', stories: [appendScenarios(empty, criteria)] }] };
}
