<?xml version="1.0" encoding="UTF-8"?>
<requirementscatalogue project="Tea shop" extractTime="2026-12-21T05:00:00">
  <epic id="accounts" title="Accounts">
    <story id="SHOP-1" title="As a customer, I can log in" points="5" priority="High" requirementStatus="Done" requirementResolution="Done">
      <scenario name="Right password">
        <when>Ada logs in</when>
        <then>she can see her basket</then>
      </scenario>
      <scenario name="Wrong password">
        <when>Ada logs in with a wrong password</when>
        <then>she is turned away</then>
      </scenario>
      <scenario name="Locked account">
        <given>Ada has failed to log in 5 times</given>
        <when>she logs in with the right password</when>
        <then>she is turned away</then>
      </scenario>
    </story>
    <story id="SHOP-2" title="As a customer, I can reset my password" points="3" priority="Medium" requirementStatus="In Progress">
      <scenario name="By email">
        <when>Ada asks for a new password</when>
        <then>she gets a link that works once</then>
      </scenario>
    </story>
  </epic>
  <epic id="browsing" title="Finding products">
    <story id="SHOP-3" title="As a visitor, I can search for products" points="5" priority="High" requirementStatus="Done" requirementResolution="Done">
      <scenario name="Searching for green">
        <when>I search for "green"</when>
        <then>I find 1 of the products</then>
      </scenario>
      <scenario name="Searching for TEA">
        <when>I search for "TEA"</when>
        <then>I find 2 of the products</then>
      </scenario>
      <scenario name="Searching for coffee">
        <when>I search for "coffee"</when>
        <then>I find 0 of the products</then>
      </scenario>
      <scenario name="Without accents">
        <when>I search for "theiere"</when>
        <then>I find "Théière"</then>
      </scenario>
    </story>
    <story id="SHOP-4" title="As a visitor, I can use the shop in a browser" points="2" priority="Medium" requirementStatus="Done" requirementResolution="Done">
      <scenario name="The search form">
        <given>I am on the front page</given>
        <when>I type "green" and press Search</when>
        <then>only green tea is listed, with its price</then>
      </scenario>
    </story>
  </epic>
  <epic id="buying" title="Buying">
    <story id="SHOP-5" title="As a customer, I can see what my basket costs" points="3" priority="Medium" requirementStatus="In Review">
      <given>Ada is logged in</given>
      <when>she opens her basket</when>
      <scenario name="An empty basket">
        <then>the total is €0</then>
      </scenario>
      <scenario name="Several products">
        <given table='[["product","quantity"],["Green tea","2"],["Théière","1"]]'>her basket holds</given>
        <then>the total is €33</then>
      </scenario>
    </story>
    <story id="SHOP-6" title="As a customer, I can place an order" points="8" priority="High" requirementStatus="Done" requirementResolution="Done">
      <given>Ada is logged in</given>
      <when>she checks out</when>
      <scenario name="In stock">
        <given table='[["product","quantity"],["Green tea","3"]]'>her basket holds</given>
        <then>she gets order number 1</then>
        <then>7 packets of green tea are left</then>
      </scenario>
      <scenario name="Out of stock">
        <given table='[["product","quantity"],["Théière","2"]]'>her basket holds</given>
        <then>the order is refused</then>
        <then>no order is stored</then>
      </scenario>
    </story>
    <story id="SHOP-7" title="As a customer, I can pay with a gift card" points="3" priority="Low" requirementStatus="To Do">
      <scenario name="Enough credit">
        <given>Ada has a gift card worth €50</given>
        <when>she pays €33 with it</when>
        <then>€17 are left on the card</then>
      </scenario>
      <scenario name="Too little credit">
        <given>Ada has a gift card worth €10</given>
        <when>she pays €33 with it</when>
        <then>she is asked for the other €23</then>
      </scenario>
    </story>
  </epic>
</requirementscatalogue>
