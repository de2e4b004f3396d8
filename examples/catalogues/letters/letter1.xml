<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter1">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Goethe to Schiller</title></titleStmt>
      <publicationStmt><p>An invented example.</p></publicationStmt>
      <sourceDesc><p>Born digital.</p></sourceDesc>
    </fileDesc>
    <profileDesc>
      <correspDesc>
        <correspAction type="sent"><persName ref="register.xml#goethe">Goethe</persName></correspAction>
        <correspAction type="received"><persName ref="register.xml#schiller">Schiller</persName></correspAction>
      </correspDesc>
    </profileDesc>
  </teiHeader>
  <text>
    <body>
      <p>Come on Sunday. <persName ref="register.xml#herder">Herder</persName> will be here too.</p>
    </body>
  </text>
</TEI>
