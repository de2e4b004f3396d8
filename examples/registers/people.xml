<?xml version="1.0" encoding="UTF-8"?>
<listPerson xmlns="http://www.tei-c.org/ns/1.0">
  <person xml:id="goethe">
    <persName><forename>Johann Wolfgang</forename> <nameLink>von</nameLink> <surname>Goethe</surname></persName>
    <birth><placeName ref="https://d-nb.info/gnd/4018118-2">Frankfurt am Main</placeName></birth>
    <idno type="GND">118540238</idno>
    <idno type="VIAF">24602065</idno>
  </person>
  <person xml:id="schiller" sameAs="http://d-nb.info/gnd/118607626">
    <persName type="reg">Schiller, Friedrich</persName>
  </person>
</listPerson>
