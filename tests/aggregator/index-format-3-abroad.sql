-- A link index of format 3 with ISNI and LC links in several spellings. Every release must open it, so it never changes.
PRAGMA application_id = 1111707470;
PRAGMA user_version = 3;
BEGIN TRANSACTION;
CREATE TABLE joins (
    source INTEGER NOT NULL,
    uri TEXT NOT NULL,
    other TEXT NOT NULL,
    PRIMARY KEY (source, uri, other)
) WITHOUT ROWID;
INSERT INTO "joins" VALUES(5,'http://isni.org/isni/0000000120999120','https://d-nb.info/gnd/118607626');
INSERT INTO "joins" VALUES(5,'https://d-nb.info/gnd/118607626','http://isni.org/isni/0000000120999120');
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
INSERT INTO "links" VALUES(1,'http://www.isni.org/isni/0000%200001%202099%209104',1,'','http://a.example/0000%200001%202099%209104','Goethe, Johann Wolfgang von','','');
INSERT INTO "links" VALUES(2,'http://isni.org/isni/0000000120999104',1,'','http://b.example/isni','','','');
INSERT INTO "links" VALUES(2,'https://id.loc.gov/authorities/names/n79003362.html',2,'','http://b.example/lc','','','');
INSERT INTO "links" VALUES(3,'https://id.loc.gov/authorities/names/n%2079003362',1,'','http://c.example/n%2079003362','','','');
INSERT INTO "links" VALUES(4,'https://d-nb.info/gnd/118607626',1,'','http://d.example/118607626','','','');
CREATE TABLE name_pages (
    source INTEGER NOT NULL,
    page INTEGER NOT NULL,
    names TEXT NOT NULL, start TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (source, page)
);
INSERT INTO "name_pages" VALUES(1,0,'','http://www.isni.org/isni/0000%200001%202099%209104');
CREATE TABLE name_words (
    source INTEGER NOT NULL,
    word TEXT NOT NULL,
    first_page INTEGER NOT NULL,
    numbers BLOB NOT NULL,
    PRIMARY KEY (source, word, first_page)
) WITHOUT ROWID
;
INSERT INTO "name_words" VALUES(1,'gothe',0,X'00000000');
INSERT INTO "name_words" VALUES(1,'johann',0,X'00000000');
INSERT INTO "name_words" VALUES(1,'von',0,X'00000000');
INSERT INTO "name_words" VALUES(1,'wolfgang',0,X'00000000');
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
, same_as INTEGER NOT NULL DEFAULT 0, stock_labels TEXT NOT NULL DEFAULT '[]', place INTEGER NOT NULL DEFAULT 0);
INSERT INTO "sources" VALUES(1,'spaced','ok','',1.79814470237356948852e+09,1.79814470237356948852e+09,1,0,'["http://www.isni.org/isni/{ID}"]','{"meta": {"PREFIX": "http://www.isni.org/isni/", "TARGET": "http://a.example/{ID}"}, "is_xml": false, "spaces": [[["http://www.isni.org/isni/", ""], []], [["http://a.example/", ""], []]], "example": [["http://www.isni.org/isni/0000%200001%202099%209104", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "http://a.example/0000%200001%202099%209104"]], "link_triples": 1, "text_triples": 1, "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','f21b94961821bd9b148e60e2a949ef598440efe54ae1902e9a3c45a4c0f43e53','395537dad45f6f5af09602761fa2947fe0dbc08d59f0dba8d1629705a89b990a',NULL,NULL,0,'[]',0);
INSERT INTO "sources" VALUES(2,'whole','ok','',1.79814470238439607623e+09,1.79814470238439607623e+09,2,0,'["{+ID}"]','{"meta": {}, "is_xml": false, "spaces": [[["", ""], []], [["", ""], []]], "example": [["http://isni.org/isni/0000000120999104", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "http://b.example/isni"]], "link_triples": 2, "text_triples": 0, "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','8eab08e8df4b99691bcaff8cd9ce6336c9d02b62a92991c84f0e30fc240c7527','0e8a23da423992772e3078a8df4bb7125cc45c1ce6b00a993d693ea022568337',NULL,NULL,0,'[]',1);
INSERT INTO "sources" VALUES(3,'lc','ok','',1.79814470238817787173e+09,1.79814470238817787173e+09,1,0,'["https://id.loc.gov/authorities/names/{ID}"]','{"meta": {"PREFIX": "https://id.loc.gov/authorities/names/", "TARGET": "http://c.example/{ID}"}, "is_xml": false, "spaces": [[["https://id.loc.gov/authorities/names/", ""], []], [["http://c.example/", ""], []]], "example": [["https://id.loc.gov/authorities/names/n%2079003362", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "http://c.example/n%2079003362"]], "link_triples": 1, "text_triples": 0, "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','c0fec5a5c6663fbfcd2880d441042fe6bb68738ecfd006264768df6bc1ac23cc','0e41cb4b1695234f17c256bc4db73d9bd19644b8dbc9f26faea5c0f9ddd92887',NULL,NULL,0,'[]',2);
INSERT INTO "sources" VALUES(4,'gnd','ok','',1.79814470239197778697e+09,1.79814470239197778697e+09,1,0,'["https://d-nb.info/gnd/{ID}"]','{"meta": {"PREFIX": "https://d-nb.info/gnd/", "TARGET": "http://d.example/"}, "is_xml": false, "spaces": [[["https://d-nb.info/gnd/", ""], []], [["http://d.example/", ""], []]], "example": [["https://d-nb.info/gnd/118607626", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "http://d.example/118607626"]], "link_triples": 1, "text_triples": 0, "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','a9eab36f7b0589ba0e33221666c02a4dce7b61256118b1a15dbc6ed0992b1680','bacc96571b4e593547a400efafb8b22cdc50f3d7af017e63447ce8f08d4fe6eb',NULL,NULL,0,'[]',3);
INSERT INTO "sources" VALUES(5,'joins','ok','',1.79814470239550542826e+09,1.79814470239550542826e+09,1,0,'["https://d-nb.info/gnd/{ID}", "http://isni.org/isni/{ID}"]','{"meta": {"PREFIX": "https://d-nb.info/gnd/", "TARGET": "http://isni.org/isni/"}, "is_xml": false, "spaces": [[["https://d-nb.info/gnd/", ""], []], [["http://isni.org/isni/", ""], []]], "example": [["https://d-nb.info/gnd/118607626", "http://www.w3.org/2000/01/rdf-schema#seeAlso", "http://isni.org/isni/0000000120999120"]], "link_triples": 1, "text_triples": 0, "relations": ["http://www.w3.org/2000/01/rdf-schema#seeAlso"]}','dc0a3ac97f4d97e3df1fd96483325bf0f77592e4af2b11c220868f85275ff177','8aa32c75b8bcf0ebada671a79661aece40dc0ec584a54603301691d97bb548cb',NULL,NULL,1,'[]',4);
CREATE TABLE writes (number INTEGER PRIMARY KEY, token BLOB NOT NULL);
INSERT INTO "writes" VALUES(5,X'9C74EE0456BCCE6B867591CD816D9ED6');
INSERT INTO "writes" VALUES(6,X'B80B615FFBE4FF7B1FC15A6CC8342204');
CREATE INDEX redirects_by_new ON redirects (authority, new);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sources',5);
COMMIT;
