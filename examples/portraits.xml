<?xml version="1.0" encoding="UTF-8"?>
<beacon xmlns="http://purl.org/net/beacon"
        prefix="https://d-nb.info/gnd/"
        target="https://portraits.example.org/item/{ID}"
        relation="http://xmlns.com/foaf/0.1/depiction"
        name="Example Portrait Collection"
        contact="portraits@example.org"
        feed="https://portraits.example.org/beacon.xml"
        timestamp="2026-01-10">
  <link source="118540238" annotation="Goethe, engraving" target="1041"/>
  <link source="118540238" annotation="Goethe, silhouette" target="1042"/>
  <link source="118607626" annotation="Schiller, oil on canvas" target="2210"/>
</beacon>
