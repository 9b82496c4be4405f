CREATE TABLE "accounts" ("id" integer primary key autoincrement not null, "balance" integer check (abs("balance") <= 999999999999999999) not null, "token" text not null, "state" text not null) strict;
INSERT INTO accounts VALUES(1,10000,'0b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57','open');
INSERT INTO accounts VALUES(2,-5,'0b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57','open');
INSERT INTO accounts VALUES(3,999999999999999999,'0b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57','open');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('accounts',3);
