Feature: Basket

  Scenario: Two additions
    When I add 2 packets
    And I add 1 packet
    Then I pay 12 euros

  Scenario Outline: <count> at once
    When I add <count> packets
    Then I pay <euros> euros

    Examples:
      | count | euros |
      | 0     | 0     |
      | 5     | 20    |
