CREATE TABLE "accounts" ("id" integer primary key autoincrement not null, "balance" real constraint plinth_decimal_v2_scale_2 check (abs("balance") < 1e13) not null, "token" text not null, "state" text not null) strict;
INSERT INTO accounts VALUES(1,100.0,'0b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57','open');
INSERT INTO accounts VALUES(2,-0.050000000000000002775,'0b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57','open');
INSERT INTO accounts VALUES(3,9999999999999.9902343,'0b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57','open');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('accounts',3);
CREATE TRIGGER plinth_round_f2c1e4ca10ad after insert on "accounts" when new."balance" <> round(round((new."balance") * 1e2, 6)) / 1e2 begin update "accounts" set "balance" = round(round((new."balance") * 1e2, 6)) / 1e2 where _rowid_ = new._rowid_; end;
CREATE TRIGGER plinth_round_02a3a71cf7ea after update of "balance" on "accounts" when new."balance" <> round(round((new."balance") * 1e2, 6)) / 1e2 begin update "accounts" set "balance" = round(round((new."balance") * 1e2, 6)) / 1e2 where _rowid_ = new._rowid_; end;
