export const JIRA_CSV = `Summary,Issue key,Issue id,Issue Type,Status,Resolution,Labels,Labels,Description,Custom field (Acceptance Criteria),Custom field (Story Points),Custom field (Story Points),Parent
Paying,SHOP-1,10001,Epic,To Do,,,,,,,,
"Pay, by card",SHOP-2,10002,Story,Done,Done,a,b,Prose,"Scenario: Café
*Given* a ""gold"" card
When I pay 5 €
Then I am thanked",,2.5,10001
Refund,SHOP-3,10003,Story,To Do,Unresolved,,,"Scenario: Back
When I ask
Then I get it",,3,,
`;

export const SHEET = `id,title,epic,points,criteria
S1,Café,Paying,2.5,"Scenario: Pay
Given a card
When I pay *5* €
Then I am thanked"
S2,Refund,Paying,,
`;

export const FEATURE = `@AB-12 @shop
Feature: Paying
  Background:
    Given a café
  Scenario:
    * a card
      | kind | a\\|b |
    When I pay
      """
      two
        lines
      """
    * Then I am thanked
  Rule: Limits
    Background:
      And a limit
    @slow
    Scenario Outline: Too much
      When I pay <n>
      Then I am refused
      Examples:
        | n |
        | 7 |
        | 8 |
    Scenario: Twice
      Then once
    Scenario: twice
`;
