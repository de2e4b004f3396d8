-- A link index of format 1, made from examples/sources.toml. Every release must open it, so it never changes.
PRAGMA application_id = 1111707470;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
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
INSERT INTO "links" VALUES(1,'https://d-nb.info/gnd/118540238',1,'','https://lexicon.example.org/person/118540238','','','');
INSERT INTO "links" VALUES(1,'https://d-nb.info/gnd/118549553',3,'','https://lexicon.example.org/person/118549553','','','');
INSERT INTO "links" VALUES(1,'https://d-nb.info/gnd/118607626',2,'','https://lexicon.example.org/person/118607626','','','');
INSERT INTO "links" VALUES(2,'https://d-nb.info/gnd/118540238',1,'','https://catalogue.example.org/search?person=goethe','412 titles in the catalogue','412','goethe');
INSERT INTO "links" VALUES(2,'https://d-nb.info/gnd/118607626',2,'','https://catalogue.example.org/search?person=schiller','187 titles in the catalogue','187','schiller');
INSERT INTO "links" VALUES(2,'https://d-nb.info/gnd/118632477',3,'','https://catalogue.example.org/search?person=wieland','53 titles in the catalogue','53','wieland');
INSERT INTO "links" VALUES(3,'https://d-nb.info/gnd/118540238',1,'','https://letters.example.org/correspondent/goethe','Goethe, Johann Wolfgang von','','Letters of 1775 to 1832');
INSERT INTO "links" VALUES(3,'https://d-nb.info/gnd/118549553',3,'','https://letters.example.org/correspondent/herder','Herder, Johann Gottfried','','Letters of 1776 to 1803');
INSERT INTO "links" VALUES(3,'https://d-nb.info/gnd/118607626',2,'','https://letters.example.org/correspondent/schiller','Schiller, Friedrich','','Letters of 1787 to 1805');
INSERT INTO "links" VALUES(4,'https://d-nb.info/gnd/118540238',1,'','https://portraits.example.org/item/1041','Goethe, engraving','','');
INSERT INTO "links" VALUES(4,'https://d-nb.info/gnd/118540238',2,'','https://portraits.example.org/item/1042','Goethe, silhouette','','');
INSERT INTO "links" VALUES(4,'https://d-nb.info/gnd/118607626',3,'','https://portraits.example.org/item/2210','Schiller, oil on canvas','','');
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
);
INSERT INTO "sources" VALUES(1,'lexicon','ok','',1.7978428673984129429e+09,1.7978428673984129429e+09,3,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"FORMAT": "BEACON", "PREFIX": "https://d-nb.info/gnd/", "TARGET": "https://lexicon.example.org/person/{ID}", "NAME": "Lexicon of Weimar Classicism", "INSTITUTION": "Example Library", "CONTACT": "lexicon@example.org", "FEED": "https://lexicon.example.org/beacon.txt", "TIMESTAMP": "2026-01-31"}, "is_xml": false, "spaces": [[["https://d-nb.info/gnd/", ""], []], [["https://lexicon.example.org/person/", ""], []]], "example": [["https://d-nb.info/gnd/118540238", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "https://lexicon.example.org/person/118540238"]], "link_triples": 3, "text_triples": 0, "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','','',NULL,NULL);
INSERT INTO "sources" VALUES(2,'catalogue','ok','',1.79784286740117406843e+09,1.79784286740117406843e+09,3,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"FORMAT": "BEACON", "PREFIX": "http://d-nb.info/gnd/", "TARGETPREFIX": "https://catalogue.example.org/search?person=", "MESSAGE": "{hits} titles in the catalogue", "NAME": "Example Union Catalogue", "CONTACT": "Catalogue desk <catalogue@example.org>", "FEED": "https://catalogue.example.org/beacon.txt", "UPDATE": "weekly", "TIMESTAMP": "2026-02-02T04:00:00Z"}, "is_xml": false, "spaces": [[["http://d-nb.info/gnd/", ""], []], [["https://catalogue.example.org/search?person=", ""], []]], "example": [["http://d-nb.info/gnd/118540238", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "https://catalogue.example.org/search?person=goethe"]], "link_triples": 3, "text_triples": 9, "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','','',NULL,NULL);
INSERT INTO "sources" VALUES(3,'letters','ok','',1.7978428674023749828e+09,1.7978428674023749828e+09,3,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"PREFIX": "http://d-nb.info/gnd/", "TARGET": "https://letters.example.org/correspondent/{ID}", "LINK": "http://xmlns.com/foaf/0.1/isPrimaryTopicOf", "NAME": "Letters from Weimar", "DESCRIPTION": "The correspondents in a scholarly edition of letters", "INSTITUTION": "Example Academy <https://academy.example.org/>", "CONTACT": "letters@example.org", "HOMEPAGE": "https://letters.example.org/", "FEED": "https://letters.example.org/beacon.txt", "TIMESTAMP": "2025-11-20", "MESSAGE": "Correspondence", "RELATION": "http://xmlns.com/foaf/0.1/isPrimaryTopicOf"}, "is_xml": false, "spaces": [[["http://d-nb.info/gnd/", ""], []], [["https://letters.example.org/correspondent/", ""], []]], "example": [["http://d-nb.info/gnd/118540238", "http://xmlns.com/foaf/0.1/isPrimaryTopicOf", "https://letters.example.org/correspondent/goethe"]], "link_triples": 3, "text_triples": 6, "relations": ["http://xmlns.com/foaf/0.1/isPrimaryTopicOf"]}','','',NULL,NULL);
INSERT INTO "sources" VALUES(4,'portraits','ok','',1.79784286741597604752e+09,1.79784286741597604752e+09,3,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"FORMAT": "BEACON", "PREFIX": "https://d-nb.info/gnd/", "TARGET": "https://portraits.example.org/item/{ID}", "RELATION": "http://xmlns.com/foaf/0.1/depiction", "NAME": "Example Portrait Collection", "CONTACT": "portraits@example.org", "FEED": "https://portraits.example.org/beacon.xml", "TIMESTAMP": "2026-01-10"}, "is_xml": true, "spaces": [[["https://d-nb.info/gnd/", ""], []], [["https://portraits.example.org/item/", ""], []]], "example": [["https://d-nb.info/gnd/118540238", "http://xmlns.com/foaf/0.1/depiction", "https://portraits.example.org/item/1041"]], "link_triples": 3, "text_triples": 3, "relations": ["http://xmlns.com/foaf/0.1/depiction"]}','','',NULL,NULL);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sources',4);
COMMIT;
