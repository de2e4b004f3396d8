<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nam a2200000 c 4500</leader>
    <controlfield tag="001">b1</controlfield>
    <datafield tag="100" ind1="1" ind2=" ">
      <subfield code="0">(DE-588)118540238</subfield>
      <subfield code="a">Goethe, Johann Wolfgang von</subfield>
    </datafield>
    <datafield tag="245" ind1="1" ind2=" ">
      <subfield code="a">Faust</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nam a2200000 c 4500</leader>
    <controlfield tag="001">b2</controlfield>
    <datafield tag="100" ind1="1" ind2=" ">
      <subfield code="0">(DE-588)118540238</subfield>
      <subfield code="a">Goethe, Johann Wolfgang von</subfield>
    </datafield>
    <datafield tag="245" ind1="1" ind2=" ">
      <subfield code="a">Xenien</subfield>
    </datafield>
    <datafield tag="700" ind1="1" ind2=" ">
      <subfield code="0">(DE-588)118607626</subfield>
      <subfield code="a">Schiller, Friedrich</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nam a2200000 c 4500</leader>
    <controlfield tag="001">b3</controlfield>
    <datafield tag="245" ind1="1" ind2=" ">
      <subfield code="a">Schiller in Jena</subfield>
    </datafield>
    <datafield tag="600" ind1="1" ind2=" ">
      <subfield code="0">(DE-588)118607626</subfield>
      <subfield code="a">Schiller, Friedrich</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nam a2200000 c 4500</leader>
    <controlfield tag="001">b4</controlfield>
    <datafield tag="245" ind1="1" ind2=" ">
      <subfield code="a">Goethes Gartenhaus</subfield>
    </datafield>
    <datafield tag="600" ind1="1" ind2=" ">
      <subfield code="0">(DE-588)118540238</subfield>
      <subfield code="a">Goethe, Johann Wolfgang von</subfield>
    </datafield>
  </record>
</collection>
