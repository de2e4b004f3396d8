<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="register">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Persons</title></titleStmt>
      <publicationStmt><p>An invented example.</p></publicationStmt>
      <sourceDesc><p>Born digital.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <listPerson>
        <person xml:id="goethe"><persName>Goethe</persName><idno type="GND">118540238</idno></person>
        <person xml:id="schiller"><persName>Schiller</persName><idno type="GND">118607626</idno></person>
        <person xml:id="herder"><persName>Herder</persName><idno type="GND">118549553</idno></person>
      </listPerson>
    </body>
  </text>
</TEI>
