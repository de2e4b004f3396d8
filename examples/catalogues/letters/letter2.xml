<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter2">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Schiller to Goethe</title></titleStmt>
      <publicationStmt><p>An invented example.</p></publicationStmt>
      <sourceDesc><p>Born digital.</p></sourceDesc>
    </fileDesc>
    <profileDesc>
      <correspDesc>
        <correspAction type="sent"><persName ref="register.xml#schiller">Schiller</persName></correspAction>
        <correspAction type="received"><persName ref="register.xml#goethe">Goethe</persName></correspAction>
      </correspDesc>
    </profileDesc>
  </teiHeader>
  <text>
    <body>
      <p>I shall come.</p>
    </body>
  </text>
</TEI>
