-- A link index of format 4: the example sources. Every release must open it, so it never changes.
PRAGMA application_id = 1111707470;
PRAGMA user_version = 4;
BEGIN TRANSACTION;
CREATE TABLE catalogue (settings TEXT NOT NULL);
INSERT INTO "catalogue" VALUES('{}');
CREATE TABLE joins (
    source INTEGER NOT NULL,
    uri TEXT NOT NULL,
    other TEXT NOT NULL,
    PRIMARY KEY (source, uri, other)
) WITHOUT ROWID;
CREATE TABLE links (
    source INTEGER NOT NULL,
    uri TEXT NOT NULL,
    position INTEGER NOT NULL,
    relation TEXT NOT NULL,
    target TEXT NOT NULL,
    label TEXT NOT NULL,
    hits TEXT NOT NULL,
    description TEXT NOT NULL,
    PRIMARY KEY (source, uri, position)
) WITHOUT ROWID;
INSERT INTO "links" VALUES(1,'https://d-nb.info/gnd/118540238',1,'','https://catalogue.example.org/search?person=goethe','412 titles in the catalogue','412','goethe');
INSERT INTO "links" VALUES(1,'https://d-nb.info/gnd/118607626',2,'','https://catalogue.example.org/search?person=schiller','187 titles in the catalogue','187','schiller');
INSERT INTO "links" VALUES(1,'https://d-nb.info/gnd/118632477',3,'','https://catalogue.example.org/search?person=wieland','53 titles in the catalogue','53','wieland');
INSERT INTO "links" VALUES(2,'https://d-nb.info/gnd/118540238',1,'','https://lexicon.example.org/person/118540238','','','');
INSERT INTO "links" VALUES(2,'https://d-nb.info/gnd/118549553',3,'','https://lexicon.example.org/person/118549553','','','');
INSERT INTO "links" VALUES(2,'https://d-nb.info/gnd/118607626',2,'','https://lexicon.example.org/person/118607626','','','');
INSERT INTO "links" VALUES(3,'https://d-nb.info/gnd/118540238',1,'','https://letters.example.org/correspondent/goethe','Goethe, Johann Wolfgang von','','Letters of 1775 to 1832');
INSERT INTO "links" VALUES(3,'https://d-nb.info/gnd/118549553',3,'','https://letters.example.org/correspondent/herder','Herder, Johann Gottfried','','Letters of 1776 to 1803');
INSERT INTO "links" VALUES(3,'https://d-nb.info/gnd/118607626',2,'','https://letters.example.org/correspondent/schiller','Schiller, Friedrich','','Letters of 1787 to 1805');
INSERT INTO "links" VALUES(4,'https://d-nb.info/gnd/118540238',1,'','https://portraits.example.org/item/1041','Goethe, engraving','','');
INSERT INTO "links" VALUES(4,'https://d-nb.info/gnd/118540238',2,'','https://portraits.example.org/item/1042','Goethe, silhouette','','');
INSERT INTO "links" VALUES(4,'https://d-nb.info/gnd/118607626',3,'','https://portraits.example.org/item/2210','Schiller, oil on canvas','','');
CREATE TABLE name_pages (
    source INTEGER NOT NULL,
    page INTEGER NOT NULL,
    names TEXT NOT NULL, start TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (source, page)
);
INSERT INTO "name_pages" VALUES(3,0,'607626
549553
540238','https://d-nb.info/gnd/118');
INSERT INTO "name_pages" VALUES(4,0,'540238
540238
607626','https://d-nb.info/gnd/118');
CREATE TABLE name_words (
    source INTEGER NOT NULL,
    word TEXT NOT NULL,
    first_page INTEGER NOT NULL,
    numbers BLOB NOT NULL,
    PRIMARY KEY (source, word, first_page)
) WITHOUT ROWID
;
INSERT INTO "name_words" VALUES(3,'friedrich',0,X'00000000');
INSERT INTO "name_words" VALUES(3,'gothe',0,X'02000000');
INSERT INTO "name_words" VALUES(3,'gottfried',0,X'01000000');
INSERT INTO "name_words" VALUES(3,'herder',0,X'01000000');
INSERT INTO "name_words" VALUES(3,'johann',0,X'0100000002000000');
INSERT INTO "name_words" VALUES(3,'schiller',0,X'00000000');
INSERT INTO "name_words" VALUES(3,'von',0,X'02000000');
INSERT INTO "name_words" VALUES(3,'wolfgang',0,X'02000000');
INSERT INTO "name_words" VALUES(4,'canvas',0,X'02000000');
INSERT INTO "name_words" VALUES(4,'engraving',0,X'00000000');
INSERT INTO "name_words" VALUES(4,'gothe',0,X'0000000001000000');
INSERT INTO "name_words" VALUES(4,'oil',0,X'02000000');
INSERT INTO "name_words" VALUES(4,'on',0,X'02000000');
INSERT INTO "name_words" VALUES(4,'schiller',0,X'02000000');
INSERT INTO "name_words" VALUES(4,'silhoutte',0,X'01000000');
CREATE TABLE redirect_files (digest TEXT NOT NULL);
CREATE TABLE redirects (
    authority TEXT NOT NULL,
    old TEXT NOT NULL,
    new TEXT NOT NULL,
    PRIMARY KEY (authority, old)
) WITHOUT ROWID;
CREATE TABLE sources (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL DEFAULT '',
    problem TEXT NOT NULL DEFAULT '',
    checked REAL,
    changed REAL,
    links INTEGER NOT NULL DEFAULT 0,
    findings INTEGER NOT NULL DEFAULT 0,
    patterns TEXT NOT NULL DEFAULT '[]',
    profile TEXT,
    settings TEXT,
    digest TEXT,
    etag TEXT,
    last_modified TEXT
, same_as INTEGER NOT NULL DEFAULT 0, stock_labels TEXT NOT NULL DEFAULT '[]', place INTEGER NOT NULL DEFAULT 0, listing TEXT NOT NULL DEFAULT '{}', url TEXT NOT NULL DEFAULT '', gives_names INTEGER NOT NULL DEFAULT 0, problem_code TEXT NOT NULL DEFAULT '', first_findings TEXT NOT NULL DEFAULT '[]');
INSERT INTO "sources" VALUES(1,'catalogue','ok','',1.79814627235254907602e+09,1.79814627235254907602e+09,3,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"FORMAT": "BEACON", "PREFIX": "http://d-nb.info/gnd/", "TARGETPREFIX": "https://catalogue.example.org/search?person=", "MESSAGE": "{hits} titles in the catalogue", "NAME": "Example Union Catalogue", "CONTACT": "Catalogue desk <catalogue@example.org>", "FEED": "https://catalogue.example.org/beacon.txt", "UPDATE": "weekly", "TIMESTAMP": "2026-02-02T04:00:00Z"}, "is_xml": false, "spaces": [[["http://d-nb.info/gnd/", ""], []], [["https://catalogue.example.org/search?person=", ""], []]], "example": [["http://d-nb.info/gnd/118540238", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "https://catalogue.example.org/search?person=goethe"]], "link_triples": 3, "text_triples": 9, "annotation_triples": 0, "hosts": ["d-nb.info", "catalogue.example.org"], "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','d6b6097ba7dba997e7ea50b80bae785de0b09a8cd1285b2037a463df63bc8dbf','210e66c9da3f16c6b0784ec59f68241d0cc0f750d8f9e1d962295fc91bd70976',NULL,NULL,0,'[]',1,'{"license": null, "keywords": [], "lang": null}','',0,'','[]');
INSERT INTO "sources" VALUES(2,'lexicon','ok','',1.79814627236719465257e+09,1.79814627236719465257e+09,3,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"FORMAT": "BEACON", "PREFIX": "https://d-nb.info/gnd/", "TARGET": "https://lexicon.example.org/person/{ID}", "NAME": "Lexicon of Weimar Classicism", "INSTITUTION": "Example Library", "CONTACT": "lexicon@example.org", "FEED": "https://lexicon.example.org/beacon.txt", "TIMESTAMP": "2026-01-31"}, "is_xml": false, "spaces": [[["https://d-nb.info/gnd/", ""], []], [["https://lexicon.example.org/person/", ""], []]], "example": [["https://d-nb.info/gnd/118540238", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "https://lexicon.example.org/person/118540238"]], "link_triples": 3, "text_triples": 0, "annotation_triples": 0, "hosts": ["d-nb.info", "lexicon.example.org"], "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','d6b6097ba7dba997e7ea50b80bae785de0b09a8cd1285b2037a463df63bc8dbf','b12a2cf2e43ab293d85d2643bb54f416ed40dfa23176ee9ddbe6faded42382b1',NULL,NULL,0,'[]',0,'{"license": null, "keywords": [], "lang": null}','',0,'','[]');
INSERT INTO "sources" VALUES(3,'letters','ok','',1.79814627238349723815e+09,1.79814627238349723815e+09,3,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"PREFIX": "http://d-nb.info/gnd/", "TARGET": "https://letters.example.org/correspondent/{ID}", "LINK": "http://xmlns.com/foaf/0.1/isPrimaryTopicOf", "NAME": "Letters from Weimar", "DESCRIPTION": "The correspondents in a scholarly edition of letters", "INSTITUTION": "Example Academy <https://academy.example.org/>", "CONTACT": "letters@example.org", "HOMEPAGE": "https://letters.example.org/", "FEED": "https://letters.example.org/beacon.txt", "TIMESTAMP": "2025-11-20", "MESSAGE": "Correspondence", "RELATION": "http://xmlns.com/foaf/0.1/isPrimaryTopicOf"}, "is_xml": false, "spaces": [[["http://d-nb.info/gnd/", ""], []], [["https://letters.example.org/correspondent/", ""], []]], "example": [["http://d-nb.info/gnd/118540238", "http://xmlns.com/foaf/0.1/isPrimaryTopicOf", "https://letters.example.org/correspondent/goethe"]], "link_triples": 3, "text_triples": 6, "annotation_triples": 0, "hosts": ["d-nb.info", "letters.example.org"], "relations": ["http://xmlns.com/foaf/0.1/isPrimaryTopicOf"]}','e22e3bb20a7f915934ea18d7f7629111ce8d2c2a87fd3d64894c3564478d0704','a26ae133a5fb2935946e5059ae27cf89b79345b0b27381bfab30852af788db7b',NULL,NULL,0,'[]',2,'{"license": null, "keywords": [], "lang": null}','',0,'','[]');
INSERT INTO "sources" VALUES(4,'portraits','ok','',1.79814627247118592259e+09,1.79814627247118592259e+09,3,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"FORMAT": "BEACON", "PREFIX": "https://d-nb.info/gnd/", "TARGET": "https://portraits.example.org/item/{ID}", "RELATION": "http://xmlns.com/foaf/0.1/depiction", "NAME": "Example Portrait Collection", "CONTACT": "portraits@example.org", "FEED": "https://portraits.example.org/beacon.xml", "TIMESTAMP": "2026-01-10"}, "is_xml": true, "spaces": [[["https://d-nb.info/gnd/", ""], []], [["https://portraits.example.org/item/", ""], []]], "example": [["https://d-nb.info/gnd/118540238", "http://xmlns.com/foaf/0.1/depiction", "https://portraits.example.org/item/1041"]], "link_triples": 3, "text_triples": 3, "annotation_triples": 0, "hosts": ["d-nb.info", "portraits.example.org"], "relations": ["http://xmlns.com/foaf/0.1/depiction"]}','d6b6097ba7dba997e7ea50b80bae785de0b09a8cd1285b2037a463df63bc8dbf','ae87de5db769a3ad3541efec42332bc6ac8c5ce0309b91025fe31aea2ad43ee2',NULL,NULL,0,'[]',3,'{"license": null, "keywords": [], "lang": null}','',0,'','[]');
CREATE TABLE writes (number INTEGER PRIMARY KEY, token BLOB NOT NULL);
INSERT INTO "writes" VALUES(4,X'47C7BB27FAB9850DC112B98B0B0AE93E');
INSERT INTO "writes" VALUES(5,X'736FA45C589B4C24DA776C233320FC37');
CREATE INDEX redirects_by_new ON redirects (authority, new);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sources',4);
COMMIT;
