create table "plinth_migrations" ("format" bigint not null, "id" text collate "C" not null, "applied_at" timestamptz not null, primary key ("id"));
insert into "plinth_migrations" values (1, '001', '2026-12-21 12:00:00+00');
