CREATE TABLE "columns" ("id" integer primary key autoincrement not null, "text" text not null, "integer" integer not null, "bigint" integer not null, "real" real not null, "boolean" integer not null, "date" integer not null, "json" text not null, "blob" blob not null) strict;
INSERT INTO columns VALUES(1,'Zoë',-7,4611686018427387904,0.5,1,1700000000,'{"a":[1]}',X'00ff');
INSERT INTO columns VALUES(2,'Zoë',-7,4611686018427387904,0.5,0,1797854400123,'{"a":[1]}',X'00ff');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('columns',2);
