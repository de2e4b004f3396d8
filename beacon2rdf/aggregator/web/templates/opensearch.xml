<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>{{ site[:16] }}</ShortName>
  <LongName>{{ site[:48] }}</LongName>
  <Description>Links to pages about an identifier, from many BEACON dumps.</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Url type="text/javascript" template="{{ base }}seealso?id={searchTerms}&amp;format=seealso"/>
  <Url type="application/x-suggestions+json" template="{{ base }}seealso?id={searchTerms}&amp;format=seealso"/>
  <Url type="text/html" template="{{ base }}?id={searchTerms}"/>
</OpenSearchDescription>

