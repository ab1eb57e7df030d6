@SHOP-1
Feature: Basket

  Scenario: Two packets
    When I buy 2 packets of tea
    Then the total is €8

  Scenario: A discount from ten packets
    When I buy 10 packets of tea
    Then the total is €36
